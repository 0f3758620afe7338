import random
from itertools import pairwise

import networkx as nx
import pytest

from pg_contraction import InputError, contract, contraction_hierarchy, load

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
NAMINGS = {
    "integers": lambda n: 10**10 - n,
    "strings": lambda n: f"né {n}",
    "mixed": lambda n: [(n, ("x", 0.5)), n + 2**70, str(n)][n % 3],
}


def streets(kind, name):
    rng, graph = random.Random(1), kind(crs="epsg:4326")
    graph.add_nodes_from((name(n), {"x": n}) for n in range(41))
    for number in range(65):
        ends = name(rng.randrange(40)), name(rng.randrange(40))
        for _ in range(1 + number % 9 // 8):
            graph.add_edge(*ends, length=rng.randint(1, 9), osmid=number)
    return graph


def all_costs(graph):
    lengths = nx.all_pairs_dijkstra_path_length(graph, weight="length")
    return {(s, t): cost for s, reached in lengths for t, cost in reached.items() if s != t}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("naming", NAMINGS)
def test_contraction_in_and_out(kind, naming):
    name = NAMINGS[naming]
    graph = streets(kind, name)
    kept_edge, untouched = list(graph.edges)[3], graph.copy()
    result = contract(graph, weight="length", forbidden=[name(5)], forbidden_edges=[kept_edge])
    small = result.to_networkx()
    assert nx.utils.graphs_equal(graph, untouched)
    assert (type(small), small.graph) == (kind, graph.graph)
    assert {name(5), name(40), *kept_edge[:2]} <= set(small) < set(graph)
    assert all(small.nodes[node]["x"] == graph.nodes[node]["x"] for node in small)
    assert all_costs(small) == {
        pair: c for pair, c in all_costs(graph).items() if set(pair) <= set(small)
    }
    assert any(is_new for *_, is_new in small.edges(data="is_new"))
    for *_, data in small.edges(data=True):
        if data["is_new"]:
            assert sum(graph.edges[edge]["length"] for edge in data["path_edges"]) == data["length"]
        else:
            assert "osmid" in data


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("naming", NAMINGS)
def test_hierarchy_in_and_out(kind, naming, tmp_path):
    graph = streets(kind, NAMINGS[naming])
    built, expected = contraction_hierarchy(graph, weight="length"), all_costs(graph)
    whole = built.to_networkx()
    assert (type(whole), all_costs(whole)) == (kind, expected)
    assert all(whole.nodes[node]["vertex_order"] > 0 for node in graph if graph.degree(node))
    built.save(tmp_path / "file")
    for hierarchy in built, load(tmp_path / "file"):
        assert hierarchy.matrix(graph) == expected
        for start, end in list(expected)[::17]:
            path = hierarchy.path(start, end)
            assert (path[0].node, path[-1]) == (start, (end, -1, 0, expected[start, end]))
            for step, following in pairwise(path):
                assert {step.node, following.node} == set(step.edge[:2])
                assert graph.edges[step.edge]["length"] == step.cost


def test_weights():
    graph = nx.path_graph(4)
    assert contraction_hierarchy(graph).cost(3, 0) == 3
    graph.edges[0, 1]["weight"] = 5
    assert contraction_hierarchy(graph, weight=None).cost(3, 0) == 3
    for weight in "weight", "lenght":
        with pytest.raises(InputError, match=f"Column '{weight}' not Found"):
            contract(graph, weight=weight)


def test_an_undirected_edge_is_forbidden_under_either_name():
    small = contract(nx.path_graph("abcd"), forbidden_edges=[("c", "b")]).to_networkx()
    assert dict(small.nodes(data="contracted_vertices")) == {"b": ["a"], "c": ["d"]}


def test_labels_that_cannot_be_saved_leave_no_file(tmp_path):
    hierarchy = contraction_hierarchy(nx.Graph([(frozenset("a"), "b")]))
    assert hierarchy.cost("b", frozenset("a")) == 1
    with pytest.raises(InputError, match="cannot be saved"):
        hierarchy.save(tmp_path / "file")
    assert list(tmp_path.iterdir()) == []
