import random
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given

from pg_contraction import contraction_hierarchy
from pg_contraction.engine import hierarchy as builder
from pg_contraction.engine.hierarchy import build, change_rows
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Options, create
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import Network
from pg_contraction.outputs.batches import named_changes, rows_of
from pg_contraction.rows import HierarchyChange
from support.graphs import COST_KINDS, EFFORT, multigraphs, random_multigraph, town
from support.oracles import assert_climbing_is_exact, close_to, digraph, shortcut_edges
from support.questions import assert_all_answers, random_world
from support.questions import build as build_world


@pytest.fixture(params=["as it comes", "peeled"])
def any_size(request, monkeypatch):
    """Small graphs are not peeled, but they are the ones that an oracle can check in full."""
    if request.param == "peeled":
        monkeypatch.setattr(builder, "FEWEST_PEELED_EDGES", 0)


def engine_rows(edges, directed=True, threads=1, old_edges=None):
    """Past the API, which allows no more threads than the machine has."""

    def graph(rows):
        return Network(rows, directed, None, Job(threads=threads)).graph

    order = None
    if old_edges is not None:
        sections = create(graph(old_edges), Options()).sections
        order = sections["ids"], sections["positions"]
    return list(
        rows_of(
            HierarchyChange, named_changes(change_rows(build(graph(edges), b"", order)), Labels())
        )
    )


@given(multigraphs())
@pytest.mark.usefixtures("any_size")
def test_climbing_is_exact(case):
    edges, directed, forbidden = case
    assert_climbing_is_exact(
        edges, directed, list(contraction_hierarchy(edges, directed, forbidden))
    )


@pytest.mark.parametrize("kind", COST_KINDS)
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.usefixtures("any_size")
def test_climbing_is_exact_over_many_rounds(kind, directed):
    for seed in range(2 * EFFORT):
        rng = random.Random(seed)
        for edges in (
            town(9, COST_KINDS[kind], seed),
            random_multigraph(rng, 50, 130, COST_KINDS[kind]),
        ):
            rows = list(contraction_hierarchy(edges, directed, range(0, 40, 7) if seed % 2 else ()))
            assert_climbing_is_exact(edges, directed, rows)


@given(multigraphs())
@pytest.mark.usefixtures("any_size")
def test_rows_tell_the_story_of_the_contraction(case):
    edges, directed, forbidden = case
    rows = list(contraction_hierarchy(edges, directed, forbidden))
    plain = digraph(edges, directed)
    vertices, shortcuts = [r for r in rows if r.type == "v"], [r for r in rows if r.type == "e"]
    assert rows == vertices + shortcuts
    assert [row[1:6] for row in vertices] == [
        (v, [], -1, -1, -1) for v in sorted(set(plain) - set(forbidden))
    ]
    assert sorted(row.vertex_order for row in vertices) == list(range(1, len(vertices) + 1))
    order = dict.fromkeys(plain, len(plain) + 1) | {row.id: row.vertex_order for row in vertices}
    index = list(dict.fromkeys(v for edge in edges if max(edge[3:]) >= 0 for v in edge[1:3]))
    for number, row in enumerate(shortcuts, 1):
        assert (row.id, row.metric, row.vertex_order) == (-number, -1, -1)
        assert row.contracted_vertices == sorted(set(row.contracted_vertices))
        assert max(map(order.get, row.contracted_vertices)) < min(
            order[row.source], order[row.target]
        )
        assert directed or index.index(row.source) < index.index(row.target)
        inside = plain.subgraph([row.source, row.target, *row.contracted_vertices])
        paths = nx.all_simple_paths(inside, row.source, row.target)
        costs = [nx.path_weight(plain, path, "weight") for path in paths if len(path) > 2]
        assert close_to(row.cost) in costs
    whole = digraph([*edges, *shortcut_edges(rows)], directed)
    for row in vertices:
        near = [*whole.succ[row.id], *(whole.pred[row.id] if directed else ())]
        added = sum(max(s.contracted_vertices, key=order.get) == row.id for s in shortcuts)
        assert row.metric == added - sum(order[v] > row.vertex_order for v in near)


@pytest.mark.parametrize("directed", [True, False])
def test_any_thread_count_gives_the_same_rows(directed):
    edges = town(80)
    rows = engine_rows(edges, directed)
    assert all(engine_rows(edges, directed, threads) == rows for threads in (2, 3, 5))
    assert_climbing_is_exact(edges, directed, rows, range(100, 6400, 1500), range(90, 6400, 300))


@given(multigraphs(), multigraphs())
@pytest.mark.usefixtures("any_size")
def test_a_kept_order_is_exact_for_any_other_edges(old, new):
    edges, directed, _ = new
    assert_climbing_is_exact(edges, directed, engine_rows(edges, directed, old_edges=old[0]))


@pytest.mark.usefixtures("any_size")
def test_a_kept_order_is_kept():
    old = town(15)
    new = [(*edge[:3], edge[3] * (1 + edge[0] % 3), edge[4]) for edge in old]
    before = {row[1]: row[7] for row in engine_rows(old) if row[0] == "v"}
    rows = engine_rows(new, old_edges=old)
    after = {row[1]: row[7] for row in rows if row[0] == "v"}
    for _, tail, head, *_ in new + shortcut_edges(rows):
        assert (before[tail] < before[head]) == (after[tail] < after[head])


@pytest.mark.parametrize("directed", [True, False])
def test_a_hub_goes_late_and_stays_exact(directed):
    spokes = 3000
    edges = [(v, -1, v, 2 + v % 3, 3) for v in range(spokes)]
    edges += [(v, v, (v + 1) % spokes, 1, 1) for v in range(spokes)]
    rows = list(contraction_hierarchy(edges, directed))
    assert len(rows) < 6 * spokes
    assert_climbing_is_exact(edges, directed, rows, [-1, 5, 2000], range(-1, spokes, 97))


@pytest.mark.parametrize("directed", [True, False])
def test_peeled_roads_route_along_their_edges(monkeypatch, directed):
    monkeypatch.setattr(builder, "FEWEST_PEELED_EDGES", 0)
    for seed in range(60 * EFFORT):
        rng = random.Random(seed)
        world = replace(random_world(rng, False, 30), directed=directed)
        assert_all_answers(build_world(world), world, rng)


@pytest.mark.parametrize("directed", [True, False])
def test_chains_side_by_side_between_hubs(directed):
    rng = random.Random(1)
    edges = [
        (0, *ends, rng.randint(1, 50), rng.choice([-1, 7]))
        for middle in range(1200)
        for ends in ((-1 - middle % 2, middle), (middle, -3))
    ]
    rows = list(contraction_hierarchy(edges, directed))
    assert_climbing_is_exact(edges, directed, rows, [-1, -2, -3, 5], range(-3, 1200, 50))


@pytest.mark.parametrize("steps", [[1], [1, 2]], ids=["chain", "ladder"])
def test_long_shapes_give_short_climbs(steps):
    edges = [(0, v, v + step, 1, 1) for v in range(20_000) for step in steps]
    rows = list(contraction_hierarchy(edges, False))
    order = {row.id: row.vertex_order for row in rows if row.type == "v"}
    upward = nx.DiGraph(sorted(edge[1:3], key=order.get) for edge in edges + shortcut_edges(rows))
    assert nx.dag_longest_path_length(upward) < 50


def test_a_small_graph_gets_no_needless_shortcut():
    edges = [(1, 1, 2, 5, 5), (2, 2, 3, 5, 5), (3, 1, 4, 1, 1), (4, 4, 3, 1, 1)]
    assert [row.type for row in contraction_hierarchy(edges, forbidden=[1, 3, 4])] == ["v"]


def test_a_hub_inside_a_core_is_contracted_all_the_same():
    edges = [(v, 0, v, 1, 1) for v in range(1, 401)]
    rows = list(contraction_hierarchy(edges, False, range(1, 401)))
    assert (rows[0].metric, len(rows) - 1) == (400 * 399 // 2 - 400, 400 * 399 // 2)


@pytest.mark.parametrize("directed", [True, False])
def test_climbing_is_exact_on_roads(road_edges, directed):
    vertices = random.Random(1).sample(sorted({edge[1] for edge in road_edges}), 40)
    rows = list(contraction_hierarchy(road_edges, directed))
    assert_climbing_is_exact(road_edges, directed, rows, vertices[:4], vertices)
