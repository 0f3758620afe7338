import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given

from pg_contraction import contraction_hierarchy
from support.graphs import COST_KINDS, EFFORT, multigraphs, town
from support.oracles import arcs_of, assert_walks, close_to, digraph, distances


def assert_routes(edges, directed, forbidden=(), starts=None, ends=None):
    hierarchy = contraction_hierarchy(edges, directed, forbidden)
    graph, arcs = digraph(edges, directed), set(arcs_of(edges, directed))
    starts, ends = sorted(starts or graph), sorted(ends or graph)
    expected = {}
    for start in starts:
        reached = distances(graph, start)
        for end in ends:
            if end in reached and end != start:
                expected[start, end] = reached[end]
                assert hierarchy.cost(start, end) == close_to(reached[end])
                assert_walks(hierarchy.path(start, end), arcs, start, end, reached[end])
            else:
                assert (hierarchy.cost(start, end), hierarchy.path(start, end)) == (None, [])
    matrix = hierarchy.matrix([*starts[::-1], *starts, -99], [-99, *ends])
    assert matrix == close_to(expected)
    assert list(matrix) == list(expected)


@given(multigraphs())
def test_routes_are_shortest_and_real(case):
    assert_routes(*case)


@pytest.mark.parametrize("kind", COST_KINDS)
@pytest.mark.parametrize("directed", [True, False])
def test_routes_in_a_town(kind, directed):
    for seed in range(EFFORT):
        edges = town(25, COST_KINDS[kind], seed)
        vertices = random.Random(seed).sample([edge[1] for edge in edges], 30)
        assert_routes(edges, directed, (), set(vertices[:8]), set(vertices))


def test_routes_on_roads(road_edges):
    vertices = random.Random(2).sample(sorted({edge[1] for edge in road_edges}), 40)
    assert_routes(road_edges, True, (), vertices[:4], vertices)


def test_a_path_longer_than_a_batch():
    assert_routes([(v, v, v + 1, v % 2, 1) for v in range(20_000)], True, (), [0], [20_000])


def test_costs_that_add_up_to_infinity_are_no_route():
    hierarchy = contraction_hierarchy([(v, v, v + 1, 1e308) for v in range(4)])
    assert hierarchy.matrix(range(5)) == {(v, v + 1): 1e308 for v in range(4)}


def test_threads_may_share_a_hierarchy():
    hierarchy = contraction_hierarchy(town(30))
    starts = range(0, 900, 3)

    def ask(start):
        return hierarchy.matrix([start], range(0, 900, 50)), hierarchy.path(start, 450)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, starts)) == list(map(ask, starts))
