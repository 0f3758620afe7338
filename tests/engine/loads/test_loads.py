"""Loads along cheapest routes, against networkx, the plain search and the engine's own paths."""

import math
import random
import warnings
from collections import Counter
from itertools import pairwise, product

import networkx
import numpy
import pandas
import pytest

from pg_contraction import InputError, LimitError, contraction_hierarchy
from support.graphs import COST_KINDS, EFFORT, SAMPLE, random_multigraph, town
from support.loads import assert_conserved
from support.plain_search import World, near
from support.questions import build, point_rows, random_world

KINDS = pytest.mark.parametrize("options", [{}, {"customizable": True}], ids=str)
SEEDS = pytest.mark.parametrize("seed", range(30 * EFFORT))


def quietly(work, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(work(*arguments, **options))


def some_trips(rng, names):
    """Dense or scattered, and with more starts or more ends, so that every method is used."""
    starts, ends = (rng.sample(names, rng.randint(1, len(names))) for _ in range(2))
    count = rng.choice([1, len(starts), 4 * len(starts) * len(ends)])
    return [
        (rng.choice(starts), rng.choice(ends), rng.choice([0, 1, 2.5, 40])) for _ in range(count)
    ]


def without_ties(edges, rng):
    return [(*e[:3], *(rng.uniform(1, 9) if c >= 0 else -1 for c in e[3:])) for e in edges]


def as_graph(edges, directed=True):
    graph = networkx.DiGraph()
    for edge_id, source, target, *costs in edges:
        costs = costs if directed else [min((c for c in costs if c >= 0), default=-1)] * 2
        for back, (ends, cost) in enumerate(
            zip([(source, target), (target, source)], costs, strict=True)
        ):
            if cost >= 0:
                graph.add_edge(*ends, weight=cost, way=(edge_id, back))
    return graph


def by_way(rows):
    return {(row[0], back): row[1 + back] for row in rows for back in (0, 1) if row[1 + back]}


@KINDS
@SEEDS
def test_the_loads_of_networkx_paths(seed, options):
    rng = random.Random(seed)
    edges, directed = without_ties(town(rng.randint(3, 9), seed=seed), rng), rng.random() < 0.7
    graph, expected = as_graph(edges, directed), Counter()
    trips, paths = some_trips(rng, list(graph)), dict(networkx.all_pairs_dijkstra_path(graph))
    for start, end, amount in trips:
        for step in pairwise(paths[start].get(end, ())):
            expected[graph.edges[step]["way"]] += amount
    rows = quietly(contraction_hierarchy(edges, directed, **options).loads, trips)
    assert by_way(rows) == near(dict(+expected))
    assert [row.edge for row in rows] == sorted({edge for edge, _ in +expected})


@KINDS
def test_all_pairs_give_edge_betweenness(options):
    edges = without_ties(town(14), random.Random(1))
    graph = as_graph(edges)
    expected = networkx.edge_betweenness_centrality(graph, normalized=False, weight="weight")
    rows = quietly(contraction_hierarchy(edges, **options).loads, starts=list(graph))
    assert by_way(rows) == {graph.edges[step]["way"]: n for step, n in expected.items() if n}


@KINDS
@pytest.mark.parametrize("kind", COST_KINDS)
@pytest.mark.parametrize("seed", range(6 * EFFORT))
def test_with_ties_trips_are_conserved_and_cost_the_least(seed, kind, options):
    rng = random.Random(seed)
    world = World(random_multigraph(rng, 25, 50, COST_KINDS[kind]), rng.random() < 0.7)
    trips = some_trips(rng, sorted(world.leaving))
    costs = [world.costs(start, [end])[0] for start, end, _ in trips]
    rows = quietly(build(world, **options).loads, trips)
    assert_conserved(
        world.edges, rows, [t for t, c in zip(trips, costs, strict=True) if c < math.inf]
    )
    loaded = sum(
        n * world.cost((world.rows[edge], back)) for (edge, back), n in by_way(rows).items()
    )
    assert loaded == near(sum(t[2] * c for t, c in zip(trips, costs, strict=True) if c < math.inf))


@SEEDS
def test_no_route_loops_along_edges_without_cost(seed):
    rng, edges = random.Random(seed), town(8, (0.0, 0.0, 1.0, 2.0), seed)
    hierarchy, ends_of = (
        contraction_hierarchy(edges, customizable=True),
        {e[0]: e[1:3] for e in edges},
    )
    start, *ends = rng.sample(hierarchy.vertices.tolist(), rng.choice([2, 12, 26]))
    # Each trip has two bits of every load to itself.
    rows = quietly(hierarchy.loads, [(start, end, 4**n) for n, end in enumerate(ends)])
    for n in range(len(ends)):
        visits = Counter([start])
        for (edge, back), load in by_way(rows).items():
            visits[ends_of[edge][1 - back]] += int(load) >> 2 * n & 3
        assert max(visits.values()) == 1


@pytest.mark.parametrize("has_rules", [False, True])
@SEEDS
def test_points_and_turn_rules_load_the_edges_of_their_paths(seed, has_rules):
    rng = random.Random(seed)
    world = random_world(rng, has_rules)
    edges = [edge for edge in without_ties(world.edges, rng) if edge[1] != edge[2]]
    if not {edge for edge, *_ in world.points.values()} <= {edge[0] for edge in edges}:
        edges = [
            (*e[:2], e[2] + 99 * (e[1] == e[2]), *e[3:]) for e in without_ties(world.edges, rng)
        ]
    rules = {"restrictions": world.restrictions, "u_turn_cost": 0.7} if has_rules else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        hierarchy = contraction_hierarchy(edges, customizable=rng.random() < 0.5, **rules)
        hierarchy = hierarchy.with_points(point_rows(world), world.driving_side)
    trips = some_trips(rng, [*hierarchy.vertices.tolist(), *(-pid for pid in world.points)])
    expected = Counter()
    for start, end, amount in trips:
        for step in hierarchy.path(start, end)[:-1]:
            expected[step.edge] += amount * (step.cost > 0)
    found = {row.edge: row.load + row.reverse_load for row in quietly(hierarchy.loads, trips)}
    # Two points at one place are joined by no distance along their edge.
    same = [t for t in trips if t[0] != t[1] and hierarchy.cost(*t[:2]) == 0]
    alone = quietly(hierarchy.loads, same)
    expected.update({row.edge: row.load + row.reverse_load for row in alone})
    assert found == near(dict(+expected))


def test_a_point_loads_all_of_its_edge_and_opposites_keep_their_ids():
    rows = [(1, 1, 2, 1, -1), (2, 2, 1, 1, -1), (3, 2, 3, 1, 1)]
    hierarchy = contraction_hierarchy(rows, opposites=True).with_points([(1, 1, 0.9), (2, 1, 0.2)])
    found = hierarchy.loads([(-1, 3, 5), (3, -1, 2), (-1, -2, 0.5)])
    assert list(found) == [(1, 5, 0), (2, 2.5, 0), (3, 5, 2)]


@pytest.mark.parametrize("options", [{}, {"customizable": True}, {"restrictions": []}], ids=str)
def test_threads_and_memory_change_no_bit(options):
    rng, edges = random.Random(1), town(50)
    dense = [(a, b, rng.random()) for a, b in product(range(0, 2500, 41), range(0, 2500, 29))]
    scattered = [(rng.randrange(2500), rng.randrange(2500), rng.random()) for _ in range(1500)]
    results = []
    for threads in 1, 2, 5:
        hierarchy = contraction_hierarchy(edges, threads=threads, **options)
        results.append([quietly(hierarchy.loads, trips) for trips in (dense, scattered)])
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("step", [7, 100])
def test_trips_are_conserved_where_searches_stall(step):
    edges = town(60)
    hierarchy = contraction_hierarchy(edges)
    stops = hierarchy.vertices[::step].tolist()
    trips = [(*pair, 1) for pair in hierarchy.matrix(stops)]
    assert_conserved(edges, hierarchy.loads(trips), trips)


def test_little_memory_gives_the_same_or_an_error(tmp_path):
    hierarchy = contraction_hierarchy(town(60))
    hierarchy.save(tmp_path / "h")
    expected, outcomes = quietly(hierarchy.loads, starts=range(0, 3600, 3)), set()
    for kilobytes in range(700, 3200, 150):
        try:
            small = type(hierarchy).load(tmp_path / "h", max_memory=kilobytes << 10)
            outcomes.add(quietly(small.loads, starts=range(0, 3600, 3)) == expected)
        except LimitError:
            outcomes.add(None)
    assert outcomes == {None, True}


def test_one_warning_counts_the_trips_without_a_route():
    graph = networkx.DiGraph([("a", "b"), ("b", "c")])
    trips = [
        ("a", "c", 1),
        ("c", "a", 2),
        ("b", "nowhere", 3),
        ("c", "a", 2),
        ("x", "x", 9),
        ("b", "a", 0),
    ]
    with pytest.warns(UserWarning, match="7 trips have no route, in 2 pairs") as caught:
        rows = list(contraction_hierarchy(graph).loads(trips))
    assert [str(one.message).count("largest is 4 from 'c' to 'a'") for one in caught] == [1]
    assert rows == [(("a", "b"), 1, 0), (("b", "c"), 1, 0)]
    with pytest.warns(UserWarning, match="largest is 1 from 'b' to 'nowhere'"):
        contraction_hierarchy(graph).loads(starts=["b"], ends=["nowhere"])


def test_every_form_of_trips():
    hierarchy, starts, ends = contraction_hierarchy(SAMPLE), [1, 5], [7, 17, 1]
    matrix = numpy.array([[2, 0, 9], [0.5, 3, 1]])
    rows = [(a, b, matrix[i, j]) for i, a in enumerate(starts) for j, b in enumerate(ends)]
    expected = list(hierarchy.loads(rows))
    frame = pandas.DataFrame(rows, columns=["source", "target", "trips"])
    assert (
        list(hierarchy.loads(frame)) == list(hierarchy.loads(frame.to_dict("records"))) == expected
    )
    for form in matrix, matrix.T.copy().T, matrix.tolist(), pandas.DataFrame(matrix):
        assert list(hierarchy.loads(form, starts=starts, ends=ends)) == expected
    each_once = list(hierarchy.loads(starts=starts * 2, ends=ends))
    assert each_once == list(hierarchy.loads(product(starts, ends))) != expected
    assert list(hierarchy.loads([])) == list(hierarchy.loads(starts=[], ends=ends)) == []


@pytest.mark.parametrize(
    ("trips", "options", "message"),
    [
        ([(1, 7, -1)], {}, "finite and not negative"),
        ([(1, 7, math.nan)], {}, "finite and not negative"),
        ([(1, 7, 1e308)] * 2, {}, "add up to more"),
        ([(1, 7, None)], {}, "Null value in column trips"),
        ({"source": [1, 3], "target": [7]}, {}, "differ in length"),
        ({"from": [1], "to": [7]}, {}, "'source' not Found"),
        ([[1, 2]], {"starts": [1, 3]}, r"shape \(1, 2\), but there are 2 starts"),
        ([["a"]], {"starts": [1]}, "matrix of numbers"),
        (None, {}, "Give a table"),
        ([(1, 7)], {"ends": [1]}, "Give a table"),
    ],
)
def test_bad_trips_are_refused(trips, options, message):
    with pytest.raises(InputError, match=message):
        contraction_hierarchy(SAMPLE).loads(trips, **options)


@KINDS
def test_real_roads(road_edges, options):
    hierarchy, rng = contraction_hierarchy(road_edges, **options), random.Random(1)
    zones = rng.sample(hierarchy.vertices.tolist(), 60)
    costs = hierarchy.cost_matrix(zones)
    trips = [
        (a, b, 1)
        for (i, a), (j, b) in product(enumerate(zones), repeat=2)
        if costs[i, j] < math.inf
    ]
    rows, world = list(hierarchy.loads(trips)), World(road_edges)
    assert_conserved(road_edges, rows, trips)
    loaded = sum(
        n * world.cost((world.rows[edge], back)) for (edge, back), n in by_way(rows).items()
    )
    assert loaded == near(costs[costs < math.inf].sum())
