"""Puts every question to a hierarchy, and checks the answers against the plain search."""

import math
import warnings
from itertools import groupby, pairwise

import numpy

from pg_contraction import contraction_hierarchy
from pg_contraction.shared.edge_columns import EDGE_COLUMNS
from support.graphs import random_multigraph
from support.plain_search import World, near

# Halves and quarters add up exactly, so ties are real ones.
COSTS = [(1.0,), (0.0, 1.0, 2.0), (0.5, 1.0, 3.0, 7.0), (1.0, 2.0, math.inf, -1.0)]


def random_world(rng, has_rules, vertices=None):
    vertices = vertices or rng.randint(2, 14)
    edges = random_multigraph(rng, vertices, rng.randint(vertices, 2 * vertices), rng.choice(COSTS))
    restrictions = None
    if has_rules:
        free = World(edges, False)
        restrictions = [([999, 1], math.inf, None)]
        for _ in range(rng.randint(0, 2 * vertices)):
            vertex, path = rng.randint(1, vertices), []
            via = None
            while free.leaving[vertex] and len(path) < rng.choice([2, 2, 3, 4]):
                way = rng.choice(free.leaving[vertex])
                vertex, path = free.head(way), [*path, edges[way[0]][0]]
                via = via or vertex
            if len(path) > 1:
                cost, via = (
                    rng.choice([math.inf, math.inf, 0, 0.5, 4]),
                    rng.choice([None, None, via]),
                )
                restrictions += [(path, cost, via)] * rng.choice([1, 1, 2])
    points = {
        pid: (
            rng.randint(1, min(len(edges), 6)),
            rng.choice([0, 0.25, 0.5, 0.5, 0.75, 1]),
            rng.choice("rlb"),
        )
        for pid in range(1, 8)
    }
    measures = [rng.randint(0, 8) for _ in edges]
    return World(
        edges,
        rng.random() < 0.7,
        restrictions,
        rng.choice([math.inf, 0, 1.5]) if has_rules else math.inf,
        points,
        rng.choice("rlb"),
        measures,
        rng.choice([None, 0, 2.5, math.inf]) if has_rules else None,
        rng.choice([None, rng.choices([None, -1, 0, 3, 11], k=len(edges))]),
    )


def build(world, **options):
    """Random worlds are full of what has no effect."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _build(world, **options)


def _build(world, **options):
    columns = dict(zip(EDGE_COLUMNS, zip(*world.edges, strict=True), strict=True)) | {
        "metres": world.measures
    }
    if world.reverse_measures:
        columns["reverse_metres"] = world.reverse_measures
    return contraction_hierarchy(
        columns,
        world.directed,
        measure="metres" if world.measures else None,
        restrictions=world.restrictions,
        u_turn_cost=world.u_turn_cost,
        dead_end_cost=world.dead_end_cost,
        **options,
    )


def some_vertices(world, rng, count):
    vertices = sorted(
        {vertex for edge in world.edges if max(edge[3:]) >= 0 for vertex in edge[1:3]}
    )
    return rng.sample(vertices, min(count, len(vertices)))


def assert_costs_and_paths(hierarchy, world, rng):
    vertices = some_vertices(world, rng, 9)
    points = {
        "points": [(pid, *point) for pid, point in world.points.items()],
        "driving_side": world.driving_side,
    }
    for names, options in (vertices, {}), (vertices[:4] + [-pid for pid in world.points], points):
        starts, ends = (
            rng.choices(names, k=rng.choice([1, 2, 12]) if names else 0) for _ in range(2)
        )
        expected = numpy.array([world.costs(start, ends) for start in starts]).reshape(
            len(starts), len(ends)
        )
        assert hierarchy.cost_matrix(starts, ends, **options) == near(expected)
        pairs = [
            (rng.randrange(len(starts)), rng.randrange(len(ends)))
            for _ in range(rng.choice([6, 20]) if names else 0)
        ]
        own = [starts[row] for row, _ in pairs], [ends[column] for _, column in pairs]
        assert list(hierarchy.costs(*own, **options)) == near([expected[pair] for pair in pairs])
        for start, end, pair in zip(*own, pairs, strict=True):
            path = hierarchy.path(start, end, details=rng.random() < 0.5, **options)
            if start == end or expected[pair] == math.inf:
                assert path == []
            else:
                world.assert_walks(path, start, end, expected[pair])
            if not options:
                assert hierarchy.cost(start, end) == (near(expected[pair]) if path else None)
        if world.measures:
            assert_measures(hierarchy, world, own, options)


def assert_measures(hierarchy, world, pairs, options):
    """Among cheapest routes any may be taken. Where loops cost nothing, none has the most."""
    has_free_ways = any(0 in edge[3:] for edge in world.edges)
    matrix = hierarchy.measure_matrix(*pairs, **options)
    for costs, measures in hierarchy.measures(*pairs, **options), map(numpy.diagonal, matrix):
        for start, end, cost, measure in zip(*pairs, costs, measures, strict=True):
            ((expected, least),), ((_, most),) = (
                world.totals(start, [end], sign) for sign in (1, -1)
            )
            assert cost == near(expected)
            assert (
                measure == math.inf
                if cost == math.inf
                else least <= measure <= (math.inf if has_free_ways else most)
            )


def assert_reach_and_nearest(hierarchy, world, rng):
    vertices = sorted(some_vertices(world, rng, 999))
    table = {
        start: dict(zip(vertices, world.costs(start, vertices), strict=True)) for start in vertices
    }
    reverse, radius = rng.random() < 0.5, rng.choice([0, 2, 5, math.inf])

    def distance(root, vertex):
        return (
            0
            if root == vertex
            else math.inf
            if 998 in (root, vertex)
            else table[vertex][root]
            if reverse
            else table[root][vertex]
        )

    def is_within(cost):
        return cost <= radius and cost < math.inf

    roots = sorted([*some_vertices(world, rng, 3), 998])
    for equicost in False, True:
        rows = list(hierarchy.reach(roots[::-1], radius, equicost, reverse))
        assert [row.seq for row in rows] == list(range(1, len(rows) + 1))
        assert rows == sorted(rows, key=lambda row: (row.start_vid, row.depth))
        expected = {
            (root, v): distance(root, v)
            for root in roots
            for v in [*vertices, 998]
            if is_within(distance(root, v))
        }
        found = {(row.start_vid, row.node): row for row in rows}
        assert len(found) == len(rows)
        assert all(row.agg_cost == near(expected[key]) for key, row in found.items())
        if equicost:
            assert sorted(row.node for row in rows) == sorted({vertex for _, vertex in expected})
            for root, vertex in found:
                best = min((distance(other, vertex), other) for other in roots)
                # Past a root that another reaches for nothing, the tree wins over the lower id.
                assert (
                    root in (vertex, best[1])
                    or any(distance(best[1], other) == 0 for other in roots if other != best[1])
                    or distance(root, best[1]) == 0
                )
                assert distance(root, vertex) == best[0]
        else:
            assert found.keys() == expected.keys()
        for row in rows:
            assert_tree_row(row, found, world, reverse)
    for starts, ends in (
        (vertices, roots),
        (roots, vertices),
        ([*vertices, 998], [*vertices[::2], 998]),
    ):
        k = rng.choice([1, 1, 2, 3, 99])
        expected = [
            (start, end, cost, rank)
            for start in starts
            for rank, (cost, end) in enumerate(
                sorted((distance(start, end), end) for end in ends)[:k], 1
            )
            if is_within(cost)
        ]
        assert list(hierarchy.nearest(starts, ends, k, radius, reverse)) == expected


def assert_tree_row(row, found, world, reverse):
    if row.node == row.start_vid:
        assert row[1:] == (0, row.node, row.node, row.node, -1, 0, 0)
        return
    ends = (row.node, row.pred) if reverse else (row.pred, row.node)
    ways = [
        way
        for way in world.leaving[ends[0]]
        if (world.edges[way[0]][0], world.head(way)) == (row.edge, ends[1])
    ]
    assert min(map(world.cost, ways)) <= row.cost
    if world.restrictions is None:
        parent = found[row.start_vid, row.pred]
        assert (row.depth, row.agg_cost, row.cost) == (
            parent.depth + 1,
            parent.agg_cost + row.cost,
            min(map(world.cost, ways)),
        )


def assert_via(hierarchy, world, rng):
    stops = rng.choices([*some_vertices(world, rng, 4), 998], k=rng.randint(0, 5))
    costs = [world.costs(stops[leg], [stops[leg + 1]])[0] for leg in range(len(stops) - 1)]
    rows = list(hierarchy.via(stops))
    assert list(hierarchy.via(stops, strict=True)) == ([] if math.inf in costs else rows)
    legs = {leg: list(steps) for leg, steps in groupby(rows, lambda row: row.path_id)}
    assert list(legs) == [
        leg for leg, cost in enumerate(costs, 1) if cost < math.inf and stops[leg - 1] != stops[leg]
    ]
    assert [row.edge == -2 for row in rows] == [row.seq == len(rows) for row in rows]
    before = 0
    for leg, steps in legs.items():
        assert [row.route_agg_cost for row in steps] == near(
            [before + row.agg_cost for row in steps]
        )
        assert [row[2:5] for row in steps] == [
            (seq + 1, *stops[leg - 1 : leg + 1]) for seq in range(len(steps))
        ]
        walk = [(row.node, max(row.edge, -1), row.cost, row.agg_cost) for row in steps]
        world.assert_walks(walk, stops[leg - 1], stops[leg], costs[leg - 1])
        before += costs[leg - 1]


def assert_all_answers(hierarchy, world, rng):
    assert_costs_and_paths(hierarchy, world, rng)
    assert_reach_and_nearest(hierarchy, world, rng)
    assert_via(hierarchy, world, rng)


def point_rows(world):
    return [(pid, *point) for pid, point in world.points.items()]


def assert_points_in_every_question(hierarchy, world, rng):
    """`hierarchy` has the world's points."""
    vertices = sorted(some_vertices(world, rng, 999))
    points = sorted(-pid for pid in world.points)
    names, reverse, radius = points + vertices, rng.random() < 0.5, rng.choice([0, 2, 5, math.inf])
    table = {start: dict(zip(names, world.costs(start, names), strict=True)) for start in names}

    def distance(root, name):
        return table[name][root] if reverse else table[root][name]

    def is_within(cost):
        return cost <= radius and cost < math.inf

    some = rng.sample(names, 4)
    assert hierarchy.cost_matrix(some).tolist() == [[table[a][b] for b in some] for a in some]
    assert hierarchy.matrix(some) == {
        (a, b): table[a][b] for a in some for b in some if a != b and table[a][b] < math.inf
    }
    assert hierarchy.cost(*some[:2]) == hierarchy.matrix(some).get(tuple(some[:2]))
    legs = [
        (leg, table[a][b]) for leg, (a, b) in enumerate(pairwise(some), 1) if table[a][b] < math.inf
    ]
    assert [(row.path_id, row.agg_cost) for row in hierarchy.via(some) if row.edge < 0] == legs

    for starts, ends in (names, points), (points, names), (names[::2], sorted(some)):
        k = rng.choice([1, 1, 2, 99])
        assert list(hierarchy.nearest(starts, ends, k, radius, reverse)) == [
            (start, end, cost, rank)
            for start in starts
            for rank, (cost, end) in enumerate(
                sorted((distance(start, end), end) for end in ends)[:k], 1
            )
            if is_within(cost)
        ]

    rows = list(hierarchy.reach(some, radius, False, reverse))
    found = {(row.start_vid, row.node): row for row in rows}
    assert len(found) == len(rows)
    assert {key: row.agg_cost for key, row in found.items()} == {
        (root, name): distance(root, name)
        for root in some
        for name in [root, *vertices]
        if is_within(distance(root, name))
    }
    for row in rows:
        assert (row.depth == 0) == (row.node == row.start_vid)
        assert (row.depth > 1) or row.pred == row.start_vid
        if row.depth > 0 and world.restrictions is None:
            parent = found[row.start_vid, row.pred]
            assert (row.depth, row.agg_cost) == (parent.depth + 1, parent.agg_cost + row.cost)
    shared = list(hierarchy.reach(some, radius, True, reverse))
    nearest = {name: min(distance(root, name) for root in some) for name in [*some, *vertices]}
    assert sorted((row.node, row.agg_cost) for row in shared) == sorted(
        item for item in nearest.items() if is_within(item[1])
    )
    assert all(row.agg_cost == distance(row.start_vid, row.node) for row in shared)
