"""Routes and reached edges with their lines, against the plain search and Shapely."""

import math
import random
from contextlib import suppress
from itertools import pairwise, product

import pytest
import shapely

from pg_contraction import Error, contraction_hierarchy, load
from support.graphs import EFFORT, town
from support.maps import Probed, assert_same_line, cost_through, drawn, piece
from support.plain_search import World, near
from support.questions import build, point_rows, random_world, some_vertices
from support.stored import mutate

SEEDS = pytest.mark.parametrize("seed", range(40 * EFFORT))
pytestmark = pytest.mark.filterwarnings("ignore:.*(no effect|No open edge)")


def mapped_world(seed, has_rules):
    """Its hierarchy has its points, and got some lines backward."""
    rng = random.Random(seed)
    world = random_world(rng, has_rules)
    lines = drawn(world, rng)
    usable = [set(edge[1:3]) for edge in world.edges if max(edge[3:]) >= 0]
    given = [
        line.reverse()
        if len(ends) == 2
        and any(len(ends & other) == 1 for other in usable)
        and max(edge[3:]) >= 0
        and rng.random() < 0.3
        else line
        for edge, line in zip(world.edges, lines.values(), strict=True)
        for ends in [set(edge[1:3])]
    ]
    hierarchy = build(world, geometry=given, customizable=rng.random() < 0.3)
    names = some_vertices(world, rng, 4) + [-pid for pid in world.points]
    return rng, world, lines, hierarchy.with_points(point_rows(world), world.driving_side), names


def drawings(world, lines, start, end, edge_ids):
    """Each way to drive those edges from start to end, as coordinates and their measure."""
    (first, lows), (last, highs) = world.place(start), world.place(end)
    rows = [world.rows[edge_id] for edge_id in edge_ids]
    walks = [[(rows[0], back)] for back in (0, 1)]
    for row in rows[1:]:
        walks = [
            [*walk, (row, back)]
            for walk in walks
            for back in (0, 1)
            if world.head(walk[-1]) == world.tail((row, back))
        ]
    for ways in walks:
        shares = [[0, 1] for _ in ways]
        shares[0][0] = 0 if world.tail(ways[0]) == first else lows.get(ways[0], 2)
        shares[-1][1] = 1 if world.head(ways[-1]) == last else highs.get(ways[-1], -1)
        if all(low < high for low, high in shares) and max(map(world.cost, ways)) < math.inf:
            points, measure = [], 0
            for way, (low, high) in zip(ways, shares, strict=True):
                line = lines[world.edges[way[0]][0]]
                points += piece(line.reverse() if way[1] else line, low, high).coords
                measure += (high - low) * world.measure(way)
            yield shapely.remove_repeated_points(shapely.LineString(points), 1e-9), measure


def assert_drawn(world, lines, start, end, leg):
    found = shapely.from_wkb(leg.line)
    if not leg.edges:
        assert (leg.agg_measure, found.length, len(found.coords)) == (0, 0, 2)
        return
    assert any(
        found.equals_exact(line, 1e-6) and leg.agg_measure == near(measure)
        for line, measure in drawings(world, lines, start, end, leg.edges)
    )


@SEEDS
@pytest.mark.parametrize("has_rules", [False, True])
def test_each_leg_has_its_cost_its_edges_and_its_line(seed, has_rules):
    rng, world, lines, hierarchy, names = mapped_world(seed, has_rules)
    stops = rng.choices([*names, 998], k=25)
    legs = {leg.leg: leg for leg in hierarchy.route(stops, frame=False)}
    for number, (start, end) in enumerate(pairwise(stops), 1):
        is_nowhere = start == 998 or world.place(start) == (None, {})
        expected = math.inf if is_nowhere else world.costs(start, [end])[0]
        assert (legs[number].agg_cost if number in legs else math.inf) == near(expected)
        if number in legs:
            assert_drawn(world, lines, start, end, legs[number])


@SEEDS
def test_keep_direction_gives_the_cheapest_single_route(seed):
    rng, world, lines, hierarchy, names = mapped_world(seed, True)
    names = [name for name in names if world.place(name) != (None, {})]
    for _ in range(12 if names else 0):
        stops = rng.choices(names, k=rng.randint(2, 5))
        legs = list(hierarchy.route(stops, keep_direction=True, frame=False))
        total = sum(leg.agg_cost for leg in legs) if len(legs) == len(stops) - 1 else math.inf
        assert total == near(cost_through(world, stops)), stops
        for leg in legs:
            assert_drawn(world, lines, *stops[leg.leg - 1 : leg.leg + 1], leg)


def test_keep_direction_starts_afresh_after_a_leg_without_a_route():
    streets = [(1, 1, 2, 10, 10), (2, 2, 3, 10, 10)]
    hierarchy = contraction_hierarchy(streets, restrictions=[], dead_end_cost=math.inf)
    legs = hierarchy.route([1, 3, 2, 1], keep_direction=True, frame=False)
    assert [(leg.leg, leg.agg_cost, leg.line) for leg in legs] == [(1, 20, None), (3, 10, None)]
    with pytest.raises(Error, match="keep_direction needs a hierarchy with turn rules"):
        contraction_hierarchy(streets).route([1, 3], keep_direction=True)


@SEEDS
@pytest.mark.parametrize("has_rules", [False, True])
def test_reached_edges_cover_just_what_is_within_the_distance(seed, has_rules):
    rng, world, lines, hierarchy, names = mapped_world(seed, has_rules)
    world, roots = Probed.of(world), sorted(rng.sample(names, 3))
    reverse, radius = rng.random() < 0.5, rng.choice([0, 1.3, 2, 5, math.inf])
    ways = [way for ways in world.leaving.values() for way in ways]
    probes = list(product(ways, [0.01, 0.37, 0.61, 0.99]))
    costs = {
        root: [world.costs(probe, [root])[0] for probe in probes]
        if reverse
        else world.costs(root, probes)
        for root in roots
    }
    for equicost in False, True:
        rows = list(
            hierarchy.reached_edges(roots, radius, equicost=equicost, reverse=reverse, frame=False)
        )
        assert rows == sorted(rows, key=lambda row: row[:2])
        for row in rows:
            assert 0 <= min(row.from_cost, row.to_cost) <= max(row.from_cost, row.to_cost) <= radius
            assert_same_line(
                row.line, list(piece(lines[row.edge], row.from_fraction, row.to_fraction).coords)
            )
        for place, ((edge, is_back), offset) in enumerate(probes):
            fraction = 1 - offset if is_back else offset
            found = [
                (row.start_vid, row.from_cost + share * (row.to_cost - row.from_cost))
                for row in rows
                if row.edge == world.edges[edge][0]
                and (row.from_fraction > row.to_fraction) == is_back
                if 0
                <= (share := (fraction - row.from_fraction) / (row.to_fraction - row.from_fraction))
                <= 1
            ]
            expected = {root: costs[root][place] for root in roots if costs[root][place] <= radius}
            expected = {root: cost for root, cost in expected.items() if cost < math.inf}
            if equicost:
                assert [cost for _, cost in found] == near(sorted(expected.values())[:1])
            else:
                assert [root for root, _ in found] == list(expected)
            assert all(cost == near(expected[root]) for root, cost in found)


def test_a_loop_is_drawn_the_short_way_round():
    loop = "LINESTRING(0 0, 100 0, 100 150, 0 150, 0 0)"
    hierarchy = contraction_hierarchy([(1, 1, 1, 500, 500)], geometry=[loop])
    (leg,) = hierarchy.route([0, 40], [50, 0], frame=False)
    assert (leg.agg_cost, leg.edges) == (near(90), [1, 1])
    assert_same_line(leg.line, [(0, 50), (0, 0), (40, 0)])


@SEEDS
def test_a_row_for_each_direction_answers_alike(seed):
    """Some of the rows for the way back keep their street's line as it is."""
    rng = random.Random(seed)
    world = World(
        [
            (*edge[:3], rng.random(), rng.choice([-1, rng.random()]))
            for edge in random_world(rng, False).edges
        ]
    )
    lines, rows, halves = drawn(world, rng), [], []
    for (edge_id, source, target, cost, back), line in zip(
        world.edges, lines.values(), strict=True
    ):
        rows += [(edge_id, source, target, cost, -1), (1000 + edge_id, target, source, back, -1)]
        halves += [line, line.reverse() if source == target or rng.random() < 0.7 else line]
    options = {"restrictions": [], "dead_end_cost": 1} if rng.random() < 0.5 else {}
    whole = contraction_hierarchy(world.edges, geometry=list(lines.values()), **options)
    split = contraction_hierarchy(rows, geometry=halves, **options)
    places = [(rng.uniform(200, 900), rng.uniform(200, 900)) for _ in range(12)]
    asked = {"driving_side": rng.choice("rlb"), "keep_direction": bool(options), "frame": False}
    for one, other in zip(whole.route(places, **asked), split.route(places, **asked), strict=True):
        assert (other.leg, other.agg_cost) == (one.leg, near(one.agg_cost))
        assert [edge % 1000 for edge in other.edges] == one.edges
        assert_same_line(other.line, list(shapely.from_wkb(one.line).coords))
    reached = [
        sorted(
            (row.edge % 1000, round(row.from_cost, 9), round(shapely.from_wkb(row.line).length, 5))
            for row in h.reached_edges(places[:1], 1, frame=False)
        )
        for h in (whole, split)
    ]
    assert reached[0] == reached[1] != []


def test_only_lines_that_mirror_each_other_pair():
    """A dual carriageway has two rows with swapped ends, and is two streets."""
    rows = [(1, 1, 2, 10), (2, 2, 1, 10)]
    for back, cost in ("LINESTRING(10 0, 0 0)", 1), ("LINESTRING(10 0, 5 5, 0 0)", 19):
        hierarchy = contraction_hierarchy(rows, geometry=["LINESTRING(0 0, 10 0)", back])
        assert hierarchy.with_points({"x": [1], "y": [0]}).cost(-1, 1) == near(cost)


def test_a_place_names_the_open_one_of_two_opposites():
    lines = ["LINESTRING(0 0, 10 0)", "LINESTRING(10 0, 0 0)"]
    hierarchy = contraction_hierarchy([(1, 1, 2, -1), (2, 2, 1, 10)], geometry=lines)
    assert list(hierarchy.snap(2.5, 1, frame=False)) == [(1, 2, 0.75, "r", 1)]


@pytest.mark.parametrize("options", [{}, {"customizable": True, "restrictions": [], "crs": 4326}])
def test_damage_to_the_lines_is_refused_or_harmless(tmp_path, options):
    edges, rng = town(4, (1.0, 2.0)), random.Random(1)
    lines = [
        f"LINESTRING({a % 4} {a // 4}, {a % 4 + 0.1} {a // 4 + 0.1}, {b % 4} {b // 4})"
        for _, a, b, *_ in edges
    ]
    contraction_hierarchy(edges, geometry=lines, **options).save(tmp_path / "file")
    scale = 111_000 if options else 1
    stored, causes, legs = (tmp_path / "file").read_bytes(), set(), 0
    for _ in range(2500 * EFFORT):
        (tmp_path / "file").write_bytes(mutate(stored, rng))
        try:
            hierarchy = load(tmp_path / "file")
        except Error as error:
            causes.add(error.message)
            continue
        with suppress(Error):
            asked = {"max_distance": math.inf, "frame": False}
            legs += len(
                hierarchy.route(
                    [0.2, 2.9, 1, 1], [0, 3, 1, 1], keep_direction=bool(options), **asked
                )
            )
            hierarchy.reached_edges(1.5, 1, 4, reverse=rng.random() < 0.5, **asked)
            hierarchy.route([5, 5, 0], frame=False)
            hierarchy.flaws(0.5, frame=False)
            hierarchy.match([0, 1, 3, 0.2, 3], [0, 0, 1, 3, 3], accuracy=0.3 * scale, frame=False)
    assert legs > 100
    assert sum("line" in cause for cause in causes) >= 3


@pytest.mark.parametrize(
    ("upper", "where"),
    [
        ("500 0 4, 550 0 4", "Z is 0 and 4"),
        ("520 -9 5, 520 9 7", "(520 0), where Z is 0 and 6"),
        ("550 0 0, 590 0 40", None),
        ("500 1 4, 550 1 4", None),
    ],
)
def test_lines_above_one_another_get_a_notice(upper, where, caplog):
    lines = ["LINESTRING Z(500 0 0, 550 0 0)", f"LINESTRING Z({upper})"]
    contraction_hierarchy([(1, 1, 2, 1), (2, 3, 4, 1)], geometry=lines)
    assert [where in message for message in caplog.messages] == [True] * bool(where)
