"""Graphs from OSMnx, and what OSMnx can do with ours."""

import gc
import math
import random
from collections import Counter

import networkx as nx
import numpy
import osmnx
import pytest
import shapely

from pg_contraction import InputError, contract, contraction_hierarchy, merge


@pytest.fixture(scope="module")
def andorra(andorra_osm):
    graph = osmnx.graph_from_xml(andorra_osm, simplify=False)
    graph.remove_edges_from(
        [edge[:3] for edge in graph.edges(keys=True, data="highway") if not edge[3]]
    )
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph, fallback=30))


def summary(graph):
    def values(value):
        return frozenset(value if isinstance(value, list) else [value])

    return Counter(
        (u, v, round(d["length"], 3), round(d["travel_time"], 3), values(d["osmid"]), values(d.get("name")), d.get("geometry"))
        for u, v, d in graph.edges(data=True)
    )  # fmt: skip


@pytest.mark.parametrize("apart", [[], ["osmid"]])
def test_merging_roads_gives_osmnxs_graph(andorra, apart):
    ours = merge(andorra, keep_apart=apart, weight="length").to_networkx()
    theirs = osmnx.simplify_graph(andorra, edge_attrs_differ=apart or None)
    assert set(ours) == set(theirs)
    assert summary(ours) == summary(theirs)
    assert ours.size("length") == pytest.approx(andorra.size("length"))


@pytest.mark.parametrize("simplify", [merge, contract])
def test_osmnx_plots_saves_and_converts_simplified_roads(andorra, simplify, tmp_path):
    near = nx.ego_graph(andorra, next(iter(andorra)), 150, undirected=True)
    graph = simplify(near, weight="length").to_networkx()
    assert len(graph) < len(near) / 3
    osmnx.plot_graph(graph, show=False, close=True, save=True, filepath=tmp_path / "graph.png")
    osmnx.save_graph_geopackage(graph, tmp_path / "graph.gpkg")
    osmnx.save_graphml(graph, tmp_path / "graph.graphml")
    assert osmnx.load_graphml(tmp_path / "graph.graphml").size("length") == pytest.approx(
        graph.size("length")
    )
    assert (
        set(osmnx.convert.to_undirected(graph))
        == set(osmnx.convert.to_digraph(graph))
        == set(graph)
    )


def test_the_edge_frame_of_roads_routes_and_merges(andorra):
    simple = osmnx.simplify_graph(andorra)
    frame = osmnx.graph_to_gdfs(simple, nodes=False)
    start, end = list(simple)[:501:500]
    path = contraction_hierarchy(frame, weight="travel_time").path(start, end)
    expected = nx.shortest_path_length(simple, start, end, "travel_time")
    assert frame.loc[[step.edge for step in path[:-1]], "travel_time"].sum() == pytest.approx(
        expected
    )
    merged = merge(osmnx.graph_to_gdfs(andorra, nodes=False), weight="length").to_networkx()
    assert {key[:4] for key in summary(merged)} == {key[:4] for key in summary(simple)}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "simplify",
    [
        lambda graph: merge(graph, weight="length"),
        lambda graph: contract(graph, methods=[2], weight="length"),
        lambda graph: contraction_hierarchy(graph, forbidden=[1, 4], weight="length"),
    ],
)
def test_a_new_edge_has_all_attributes(kind, simplify):
    graph = kind()
    graph.add_nodes_from((n, {"x": n, "y": 0}) for n in range(1, 5))
    common = {"length": 100, "travel_time": 60, "toll": 2, "lanes": 2}
    graph.add_edge(
        1, 2, **common, name="a", climb=3, geometry=shapely.LineString([(2, 0), (1.5, 1), (1, 0)])
    )
    graph.add_edge(2, 3, **common, name=["b", "a"], bridge="yes")
    graph.add_edge(
        3, 4, **common, name="c", geometry=shapely.LineString([(3, 0), (3.5, 1), (4, 0)])
    )
    result = simplify(graph)
    (data,) = (
        d
        for u, v, d in result.to_networkx(sums=["toll", "climb"]).edges(data=True)
        if {u, v} == {1, 4}
    )
    assert data["geometry"].wkt == "LINESTRING (1 0, 1.5 1, 2 0, 3 0, 3.5 1, 4 0)"
    assert {name: data.get(name) for name in (*common, "name", "bridge", "climb")} == {
        "length": 300, "travel_time": 180, "toll": 6, "lanes": 2, "name": ["a", "b", "c"], "bridge": "yes", "climb": None,
    }  # fmt: skip
    with pytest.raises(InputError, match="'name' in sums"):
        result.to_networkx(sums=["name"])


def test_merging_a_simple_graph_keeps_parallel_roads():
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (1, 4), (4, 3), (3, 5)])
    assert sorted(merge(graph).to_networkx().edges(data="weight")) == [
        (0, 1, 1),
        (1, 3, 2),
        (1, 3, 2),
        (3, 5, 1),
    ]


@pytest.mark.parametrize("switch", [gc.disable, gc.enable])
def test_the_garbage_collector_is_left_as_it_was(switch):
    switch()
    merge(nx.path_graph(4)).to_networkx()
    assert gc.isenabled() == (switch is gc.enable)


def test_points_on_real_roads_lie_on_both_directions(andorra):
    """The oracle splits both edges of a street, which it knows by their lines."""
    graph, rng = osmnx.simplify_graph(andorra), random.Random(1)
    edges = osmnx.graph_to_gdfs(graph, nodes=False)
    by_line = {tuple(line.coords): name for name, line in edges.geometry.items()}
    lines = list({frozenset([line, line[::-1]]): line for line in by_line}.values())
    points, split = [], graph.copy()
    for pid, line in enumerate(rng.sample(lines, 60), 1):
        points.append((pid, by_line[line], fraction := rng.random()))
        for name, share in (by_line[line], fraction), (by_line.get(line[::-1]), 1 - fraction):
            if name:
                length = graph.edges[name]["length"]
                split.add_edge(name[0], ("to", pid), length=share * length)
                split.add_edge(("from", pid), name[1], length=(1 - share) * length)
    pids = range(1, 61)
    reached = {
        pid: nx.single_source_dijkstra_path_length(split, ("from", pid), weight="length")
        for pid in pids
    }
    expected = [[0 if a == b else reached[a].get(("to", b), math.inf) for b in pids] for a in pids]
    for given in graph, edges:
        found = contraction_hierarchy(given, weight="length").cost_matrix(
            [-pid for pid in pids], points=points
        )
        assert found == pytest.approx(numpy.array(expected))
    live = contraction_hierarchy(edges, weight="travel_time", customizable=True)
    ends = list(graph)[:30]
    slower = live.with_costs(edges.assign(travel_time=2 * edges.travel_time))
    assert slower.cost_matrix(ends) == pytest.approx(2 * live.cost_matrix(ends))


@pytest.mark.parametrize("shrink", [merge, contract])
def test_a_smaller_graph_has_the_mark_that_makes_osmnx_project_its_lines(shrink):
    graph = nx.MultiDiGraph(nx.cycle_graph(5), crs="epsg:4326")
    for node in graph:
        graph.nodes[node].update(x=8 + node / 100, y=49 + node % 2 / 100)
    nx.set_edge_attributes(graph, 1.0, "length")
    smaller = shrink(graph, forbidden=[0, 2], weight="length").to_networkx()
    assert (smaller.graph["simplified"], "simplified" in graph.graph) == (True, False)
    lines = osmnx.graph_to_gdfs(osmnx.project_graph(smaller), nodes=False)
    assert lines.length.min() > 1000
