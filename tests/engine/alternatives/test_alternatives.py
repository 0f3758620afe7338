"""Alternative routes, against the contract's three rules by the plain search."""

import heapq
import math
import random
from itertools import accumulate, combinations, permutations

import pytest
import shapely

from pg_contraction import InputError, contraction_hierarchy
from support.graphs import EFFORT, SAMPLE, town
from support.plain_search import World, near
from support.questions import build, point_rows, random_world

pytestmark = pytest.mark.filterwarnings("ignore:.*no effect")


def ways_of(world, start, edge_ids):
    """In a town, no edge is a loop."""
    ways = []
    for edge_id in edge_ids:
        row = world.rows[edge_id]
        ways.append((row, int(world.edges[row][1] != start)))
        assert world.tail(ways[-1]) == start
        start = world.head(ways[-1])
    return ways


def least_cost(world, vertex, history, last_way):
    """From a vertex after some ways, to the end of a given way or, for a vertex, of any."""
    heap, settled = [(0, vertex, history)], set()
    while heap:
        cost, here, before = heapq.heappop(heap)
        if (before[-1:] == (last_way,) and cost > 0) or here == last_way:
            return cost
        if (here, before) not in settled:
            settled.add((here, before))
            for way in world.leaving[here]:
                step = world.cost(way) + world.penalty(before, way)
                heapq.heappush(heap, (cost + step, world.head(way), world.after(before, way)))
    return math.inf


def assert_keeps_the_rules(world, start, end, rows, max_stretch, max_overlap):
    (best,), used = world.costs(start, [end]), set()
    assert [row.rank for row in rows] == list(range(1, len(rows) + 1))
    assert rows[0].agg_cost == near(best)
    assert [row.agg_cost for row in rows] == near(sorted(row.agg_cost for row in rows))
    for row in rows:
        ways = ways_of(world, start, row.edges)
        histories = list(accumulate(ways, world.after, initial=()))
        steps = [world.cost(w) + world.penalty(h, w) for w, h in zip(ways, histories, strict=False)]
        assert (world.head(ways[-1]), sum(steps)) == (end, near(row.agg_cost))
        assert row.agg_cost <= max_stretch * best * (1 + 1e-12)
        shared = sum(world.cost(way) for way in ways if way[0] in used)
        assert max_overlap >= row.overlap == near(shared / best)
        assert not used >= {way[0] for way in ways}
        used |= {way[0] for way in ways}
        for first, last in combinations(range(len(ways)), 2):
            cost, is_loop = sum(steps[first : last + 1]), ways[first][0] == ways[last][0]
            # A cheapest route starts with cheapest routes, so the longest stretch stands for all.
            longer = sum(steps[first : last + 2]) if last + 1 < len(ways) else math.inf
            if cost <= best / 10 < longer or is_loop:
                goal = ways[last] if world.memory else world.head(ways[last])
                assert least_cost(world, world.tail(ways[first]), histories[first], goal) == near(
                    cost
                )


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("seed", range(15 * EFFORT))
def test_every_route_keeps_the_rules(seed, has_rules):
    rng, side = random.Random(seed), 22
    costs = rng.choice([(1.0,), (1.0, 2.0, 3.0), [rng.uniform(0.2, 3) for _ in range(99)]])
    edges, rules = town(side, costs, seed), None
    if has_rules:
        turns = [(a[0], b[0]) for a, b in combinations(edges[::2], 2) if {*a[1:3]} & {*b[1:3]}]
        rules = [(rng.sample(turn, 2), rng.choice([math.inf, 2]), None) for turn in turns]
    world = World(
        edges, rng.random() < 0.8, rules, rng.choice([math.inf, 0.5]) if rules else math.inf
    )
    hierarchy, count = build(world, customizable=rng.random() < 0.5), 0
    for _ in range(8):
        start, end = rng.randrange(3 * side), side * side - 1 - rng.randrange(3 * side)
        limits = rng.choice([(1.25, 0.8), (1.05, 0.5), (2, 1)])
        rows = list(hierarchy.alternatives(start, end, 4, *limits, frame=False))
        assert len(rows) <= 4
        assert bool(rows) == (world.costs(start, [end])[0] < math.inf)
        if rows:
            assert_keeps_the_rules(world, start, end, rows, *limits)
        count += len(rows) > 1
    assert count > 0


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("seed", range(30 * EFFORT))
def test_with_points_the_first_is_the_route(seed, has_rules):
    rng = random.Random(seed)
    world = random_world(rng, has_rules)
    hierarchy = build(world, customizable=rng.random() < 0.5)
    hierarchy = hierarchy.with_points(point_rows(world), world.driving_side)
    names = [*hierarchy.vertices.tolist(), *(-pid for pid in world.points), 999]
    for start, end in (rng.choices(names, k=2) for _ in range(25)):
        rows = list(hierarchy.alternatives(start, end, 5, 3, 1, frame=False))
        legs = hierarchy.route([start, end], frame=False)
        assert [(r.agg_cost, r.agg_measure, r.edges) for r in rows[:1]] == [
            leg[1:4] for leg in legs
        ]
        assert all(rows[0].agg_cost <= row.agg_cost <= 3 * rows[0].agg_cost for row in rows)


def test_lines_measures_other_costs_and_opposites():
    corners = {1: (0, 0), 2: (500, 0), 3: (900, 0), 4: (500, 400), 5: (1000, 0), 6: (-100, 0)}
    streets = [(6, 1, 1), (1, 2, 5), (2, 3, 4), (1, 4, 6), (4, 3, 5), (3, 5, 1)]
    rows = [(*ends, cost) for u, v, cost in streets for ends in ((u, v), (v, u))]
    columns = dict(zip(("source", "target", "cost"), zip(*rows, strict=True), strict=True))
    lines = [shapely.LineString([corners[u], corners[v]]) for u, v, _ in rows]
    columns |= {"id": range(1, 13), "metres": [line.length for line in lines]}
    hierarchy = contraction_hierarchy(columns, geometry=lines, measure="metres", customizable=True)
    frame = hierarchy.alternatives((-50, 5), (950, 5))
    assert frame[["agg_cost", "overlap", "edges"]].values.tolist() == [
        [10, 0, [1, 3, 5, 11]],
        [12, 0.1, [1, 7, 9, 11]],
    ]
    assert frame.length.tolist() == near(frame["agg_measure"].tolist())
    assert len(hierarchy.alternatives(6, 5, max_stretch=1.1)) == 1
    assert len(hierarchy.alternatives(6, 5, max_overlap=0.1)) == 1
    assert hierarchy.with_costs({3: 8}).alternatives(6, 5)["agg_cost"].tolist() == [13, 14]


@pytest.mark.parametrize(
    "options",
    [{"k": 0}, {"k": 1.5}, {"max_stretch": 0.9}, {"max_stretch": math.nan}, {"max_overlap": 1.1}],
    ids=str,
)
def test_bad_limits_are_refused(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        contraction_hierarchy(SAMPLE).alternatives(7, 16, frame=False, **options)


@pytest.mark.parametrize("customizable", [False, True])
@pytest.mark.parametrize("corners", list(permutations(range(4))))
def test_a_route_that_ties_with_the_first_is_an_alternative(corners, customizable):
    start, left, right, end = corners
    sides = (start, left), (left, end), (start, right), (right, end)
    edges = [(number, *side, 1, 1) for number, side in enumerate(sides, 1)]
    rows = contraction_hierarchy(edges, customizable=customizable).alternatives(
        start, end, frame=False
    )
    assert sorted(list(row.edges) for row in rows) == [[1, 2], [3, 4]]
