import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pg_contraction import contract
from support.graphs import EFFORT, multigraphs, parse, random_multigraph
from support.oracles import arcs_of, assert_distances_kept, close_to, digraph, shortcut_edges
from support.reference import reference_rows

METHODS = st.lists(st.sampled_from([1, 2]), min_size=1, max_size=3)


@given(multigraphs(), METHODS, st.integers(0, 3), st.booleans())
def test_rows_follow_the_rules(case, methods, cycles, sources):
    edges, directed, forbidden = case
    rows = list(contract(edges, directed, methods, cycles, forbidden, contract_sources=sources))
    assert rows == reference_rows(edges, directed, methods, cycles, forbidden, sources)


def test_rows_follow_the_rules_on_sparse_graphs():
    rng = random.Random(1)
    for _ in range(100 * EFFORT):
        edges = random_multigraph(rng, 16, rng.randint(12, 22))
        options = rng.random() < 0.5, rng.choice([[1, 2], [2, 1], [2]]), rng.randint(1, 3), [3]
        assert list(contract(edges, *options)) == reference_rows(edges, *options)


@pytest.mark.parametrize("directed", [True, False])
def test_rows_follow_the_rules_among_hubs(directed):
    for seed in range(EFFORT):
        rng = random.Random(seed)
        edges = random_multigraph(rng, 18, 150)
        for middle in range(100, 170):
            edges += [(0, rng.randint(1, 20), middle, 1, 1), (0, middle, rng.randint(1, 20), 2, 2)]
        rng.shuffle(edges)
        options = directed, [2, 1], 3, []
        assert list(contract(edges, *options)) == reference_rows(edges, *options)


def test_hubs_count_parallel_edges_as_one_neighbour():
    """Otherwise no hub would become a dead end. These many also make their hash table grow."""
    spokes = [(0, -hub, 100 * hub + leaf, 1, 1) for hub in range(1, 301) for leaf in range(20)]
    path = [(0, -hub, -hub - 1, 1, 1) for hub in range(1, 300)]
    for edges in path + spokes + path, spokes + path + path:
        assert len(list(contract(edges, methods=[1]))) == 1


@pytest.mark.parametrize("later", [5, -5, 1 << 40])
def test_ids_may_leave_the_range_of_the_first_rows(later):
    edges = [(v, v, v + 1, 1, 1) for v in range(10, 40_010)] + [(0, 40_010, later, 1, 1)]
    strangers = [1, -1, 65_537 + 20, (1 << 40) + 20]
    rows = list(contract(edges, False, [2], forbidden=[30, *strangers]))
    assert [(row.source, row.target, row.cost) for row in rows] == [
        (10, 30, 20),
        (30, later, 39_981),
    ]


@given(multigraphs(), METHODS, st.integers(1, 3))
def test_nothing_is_lost_and_distances_are_kept(case, methods, cycles):
    edges, directed, forbidden = case
    result = contract(edges, directed, methods, cycles, forbidden)
    rows, vertices = list(result), set(digraph(edges, directed))
    remaining = vertices - {vertex for row in rows for vertex in row.contracted_vertices}
    assert remaining >= vertices & set(forbidden)
    assert remaining >= {row.id for row in rows if row.type == "v"}
    kept = [edge for edge in edges if {edge[1], edge[2]} <= remaining and max(edge[3:]) >= 0]
    assert [edge[:5] for edge in result.edges() if not edge.is_new] == kept
    assert_distances_kept(edges, directed, kept + shortcut_edges(rows), remaining)


@given(multigraphs(), METHODS)
def test_path_edges_lead_along_each_shortcut(case, methods):
    edges, directed, forbidden = case
    arcs = list(arcs_of(edges, directed))
    for edge in contract(edges, directed, methods, 2, forbidden).edges():
        if edge.is_new:
            assert edge.id > len(edges)
            at, total = edge.source, 0
            for number in edge.path_edges:
                assert at == edge.source or at in edge.contracted_vertices
                cost, at = min((arc[3], arc[2]) for arc in arcs if arc[:2] == (number, at))
                total += cost
            assert (at, total) == (edge.target, close_to(edge.cost))


def test_new_ids_fill_gaps_when_bigint_is_used_up():
    edges = [(2**63 - 1, 1, 2, 1, 1), (1, 2, 3, 1, 1), (3, 8, 9, -1, -1)]
    assert [edge.id for edge in contract(edges, methods=[2]).edges()] == [2, 4]


def test_forbidden_edges_keep_both_ends():
    result = contract(parse("1-2 2-3 3-4 4-5"), False, forbidden_edges=[2, 99])
    assert [edge[:3] for edge in result.edges()] == [(2, 2, 3)]


COUNT = 200_000
SHAPES = {
    "chain": ([2], False, lambda: ((v, v, v + 1, 1, 1) for v in range(COUNT)), COUNT - 1),
    "star": ([1], True, lambda: ((v, -1, v, 1, 1) for v in range(COUNT)), COUNT),
    "ladder": (
        [1],
        True,
        lambda: (
            (v, v, v + step, 1, -1)
            for v in range(COUNT)
            for step in (1, 2)[v % 2 :]
            if v + step < COUNT
        ),
        COUNT - 1,
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_long_shapes_need_no_recursion(shape):
    methods, directed, edges, held = SHAPES[shape]
    (row,) = contract(edges(), directed, methods)
    assert len(set(row.contracted_vertices)) == held
    assert row.contracted_vertices == sorted(row.contracted_vertices)


def test_cycles_stop_when_nothing_changes():
    assert list(contract(parse("1-2 2-3 3-1"), False, cycles=2**62)) == [
        ("v", 3, [1, 2], -1, -1, -1)
    ]


@pytest.mark.parametrize("directed", [True, False])
def test_roads_keep_their_distances(road_edges, directed):
    result = contract(road_edges, directed, cycles=3)
    removed = {vertex for row in result for vertex in row.contracted_vertices}
    remaining = set(digraph(road_edges, directed)) - removed
    sources = random.Random(1).sample(sorted(remaining), 3)
    edges = [edge[:5] for edge in result.edges()]
    assert_distances_kept(road_edges, directed, edges, remaining, sources)
