"""Places snap to the nearest open edge, by Shapely in the plane and by pyproj on the ellipsoid."""

import math
import random
from itertools import pairwise

import networkx
import numpy
import pyproj
import pytest
import shapely

from pg_contraction import InputError, contraction_hierarchy
from support.graphs import EFFORT, random_multigraph
from support.maps import drawn
from support.plain_search import World, near

EARTH = pyproj.Geod(ellps="WGS84")


def islands_of(world):
    graph = networkx.DiGraph(
        (vertex, world.head(way)) for vertex in list(world.leaving) for way in world.leaving[vertex]
    )
    is_open = {
        edge[0]: edge[1:3]
        for row, edge in enumerate(world.edges)
        if min(world.cost((row, 0)), world.cost((row, 1))) < math.inf
    }
    pieces = [
        {edge for edge, ends in is_open.items() if set(ends) <= vertices}
        for vertices in networkx.strongly_connected_components(graph)
    ]
    largest = max(map(len, pieces), default=0)
    mainland = set().union(
        *(piece for piece in pieces if len(piece) >= 1000 or 10 * len(piece) >= largest)
    )
    mainland = mainland if 2 * len(mainland) > len(is_open) else set(is_open)
    return mainland, set(is_open) - mainland


@pytest.mark.filterwarnings("ignore:No open edge|Passing over")
@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_the_nearest_open_edge_off_the_islands(seed):
    rng = random.Random(seed)
    count = rng.choice([3, 30, 120])
    edges = random_multigraph(rng, count, rng.randint(count, 2 * count), (1.0, 1.0, -1.0))
    world, radius = World(edges, rng.random() < 0.8), rng.choice([2, 20, 1000, math.inf])
    lines = drawn(world, rng)
    hierarchy = contraction_hierarchy(edges, world.directed, geometry=list(lines.values()))
    places = [
        shapely.Point(rng.uniform(0, 1100), rng.uniform(0, 1100))
        for _ in range(300 if count == 30 else 40)
    ]
    found = {row.pid: row for row in hierarchy.snap(places, max_distance=radius, frame=False)}
    groups = islands_of(world)
    for pid, place in enumerate(places, 1):
        near_enough = [
            {edge: gap for edge in group if (gap := lines[edge].distance(place)) <= radius}
            for group in groups
        ]
        on_it = {
            edge: gap for edge, gap in near_enough[1].items() if gap <= min(radius, 1000) / 1000
        }
        gaps = near_enough[0] | on_it or near_enough[1]
        assert (pid in found) == bool(gaps)
        if gaps:
            row, line = found[pid], lines[found[pid].edge_id]
            assert row.distance == near(min(gaps.values())) == gaps[row.edge_id]
            assert line.interpolate(row.fraction, normalized=True).distance(place) == near(
                row.distance
            )


def street_and_path():
    """A street of 11 edges, and 500 away a path that is not joined to it."""
    lines = [f"LINESTRING({100 * n} 0, {100 * n + 100} 0)" for n in range(1, 12)]
    edges = [*((n, n, n + 1, 100) for n in range(1, 12)), (99, 98, 99, 400)]
    return contraction_hierarchy(edges, False, geometry=[*lines, "LINESTRING(550 500, 550 900)"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("max_distance", [1000, math.inf])
def test_a_place_stays_on_the_island_that_it_lies_on(max_distance):
    legs = street_and_path().route(
        [550, 550.9, 150], [550, 850, 0], max_distance=max_distance, frame=False
    )
    assert [leg[:2] for leg in legs] == [(1, 300)]


def test_one_warning_counts_the_places_that_an_island_moves_far():
    words = "moves 2 places .* place 3, which snaps 800 away, though edge 99 is only 2 away"
    with pytest.warns(UserWarning, match=words) as said:
        found = street_and_path().snap([550, 552, 552], [290, 600, 800], frame=False)
    assert (len(said), found["edge_id"].tolist()) == (1, [5, 5, 5])


@pytest.mark.filterwarnings("error")
def test_a_river_has_no_islands():
    edges = [(1, 1, 2, 400, -1), (2, 2, 3, 400, -1), (3, 3, 4, 100, 100)]
    lines = ["LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 800 0)", "LINESTRING(800 0, 900 0)"]
    river = contraction_hierarchy(edges, geometry=lines)
    assert river.route([100, 700], [20, 20], frame=False)["agg_cost"].tolist() == [600]


@pytest.mark.parametrize(
    ("crs", "place", "ending"),
    [
        (4326, (49.4, 8.7), r"swapped\? Such a place .* comes first"),
        (
            4326,
            (478_000, 5_472_000),
            r"projected, but the lines are in degrees.*\(4326\) converts it",
        ),
        (4326, (8.7, 49.5), r"nearest is 11,1\d\d.* raise max_distance"),
        (4326, (math.nan, 49.5), "NULL or empty. Such a place has no rows and no routes"),
        (25832, (5_472_000, 478_000), r"swapped\? .* comes first"),
        (25832, (8.7, 49.4), r"in degrees, but the lines are projected.*\(25832\) converts it"),
    ],
)
def test_the_warning_gives_the_cause_that_the_coordinates_suggest(crs, place, ending):
    line = "8.7 49.4, 8.701 49.4" if crs == 4326 else "478000 5472000, 478100 5472000"
    hierarchy = contraction_hierarchy([(1, 1, 2, 1)], geometry=[f"LINESTRING({line})"], crs=crs)
    with pytest.warns(UserWarning, match=rf"{ending}\.$"):
        assert len(hierarchy.snap([place], frame=False)) == 0


def test_a_call_without_max_distance_is_not_told_to_raise_it():
    with pytest.warns(UserWarning, match=r"take the points from snap\(\)"):
        street_and_path().with_points([shapely.Point(100, -2000)])


@pytest.mark.parametrize(("flat", "high"), [(4326, 4979), (4258, 4937), (28992, 7415)])
def test_a_system_and_its_3d_form_are_one(flat, high):
    lines = [f"SRID={flat};LINESTRING(5 52, 6 52)", f"SRID={high};LINESTRING(6 52 1, 6 53 1)"]
    hierarchy = contraction_hierarchy([(1, 1, 2, 1), (2, 2, 3, 1)], geometry=lines)
    assert hierarchy.snap(f"SRID={high};POINT(6 52.5 9)", frame=False)["edge_id"].tolist() == [2]
    with pytest.raises(InputError, match="Place 2 has SRID 4269"):
        hierarchy.snap([f"SRID={high};POINT(6 52 9)", "SRID=4269;POINT(6 52)"])


def test_the_side_along_a_line_and_around_a_sharp_corner():
    hierarchy = contraction_hierarchy([(1, 1, 2, 1, 1)], geometry=["LINESTRING(0 0, 10 0, 0 1)"])
    places = [(2, -1), (2, 0.1), (2, 0), (11, 2), (11, -2), (0.1 * 3, 1 - 0.01 * 3), (-1, -1)]
    assert "".join(hierarchy.snap(places, frame=False)["side"]) == "rlbrrbr"


def test_a_junction_goes_to_the_lowest_id_and_is_exact():
    lines = ["LINESTRING(0.1 0.7, 0.2 0.4, 0.3 0.3)", "LINESTRING(0.3 0.3, 0.1 0.2, 0 0.2)"]
    for ids, fraction in ((4, 9), 1), ((9, 4), 0):
        hierarchy = contraction_hierarchy(
            [(ids[0], 1, 2, 1, 1), (ids[1], 2, 3, 1, 1)], geometry=lines
        )
        assert next(iter(hierarchy.snap(0.9, 0.1, frame=False)))[1:3] == (4, fraction)


@pytest.mark.parametrize(
    "centre", [(8.7, 49.4), (0, 0), (180, -16.8), (-180, 66), (15.6, 78.2), (166, -85), (359, 5)]
)
@pytest.mark.parametrize("metres", [300, 150_000])
def test_metres_anywhere_on_earth(centre, metres):
    rng = random.Random(1)

    def around(point, most):
        return EARTH.fwd(*point, rng.uniform(0, 360), rng.uniform(0, most))[:2]

    lines = []
    for _ in range(40):
        lines.append([around(centre, metres)])
        for _ in range(3):
            lines[-1].append(around(lines[-1][-1], 150))
    if centre[0] > 180:
        lines = [[(x % 360, y) for x, y in line] for line in lines]
    # The oracle knows each line as 900 dots.
    dots = numpy.array(
        [
            [
                dot
                for a, b in pairwise(line)
                for dot in EARTH.npts(*a, *b, 300, initial_idx=0, terminus_idx=0)
            ]
            for line in lines
        ]
    )
    edges = [(row, 2 * row, 2 * row + 1, 1, 1) for row in range(len(lines))]
    hierarchy = contraction_hierarchy(
        edges, geometry=list(map(shapely.LineString, lines)), crs=4326
    )
    places = [around(centre, metres) for _ in range(12)]
    rows = list(hierarchy.snap(places, max_distance=math.inf, frame=False))
    for row, place in zip(rows, places, strict=True):
        gaps = EARTH.inv(*numpy.broadcast_arrays(*place, dots[..., 0], dots[..., 1]))[2]
        assert row.distance == pytest.approx(gaps.min(), rel=0.01, abs=0.3)
        along = numpy.cumsum([0, *EARTH.line_lengths(*dots[row.edge_id].T)])
        nearest = numpy.abs(along - row.fraction * along[-1]).argmin()
        assert gaps[row.edge_id, nearest] == pytest.approx(gaps.min(), rel=0.01, abs=0.6)


@pytest.mark.parametrize("seed", range(10 * EFFORT))
def test_long_segments_are_great_circles(seed):
    rng, sphere = random.Random(seed), pyproj.Geod(a=6371008.8, f=0)
    starts = [(rng.uniform(-180, 180), rng.uniform(-80, 80)) for _ in range(30)]
    courses = [(rng.uniform(0, 360), 10 ** rng.uniform(3.5, 7.1)) for _ in starts]
    lanes = [(a, sphere.fwd(*a, *course)[:2]) for a, course in zip(starts, courses, strict=True)]
    edges = [(row, 2 * row, 2 * row + 1, 1, 1) for row in range(len(lanes))]
    hierarchy = contraction_hierarchy(
        edges, geometry=list(map(shapely.LineString, lanes)), crs=4326
    )
    for row, (start, (azimuth, length)) in enumerate(zip(starts, courses, strict=True)):
        share, side = rng.uniform(0.05, 0.95), rng.choice("lr")
        *on_it, back = sphere.fwd(*start, azimuth, share * length)
        place = sphere.fwd(*on_it, back + (90 if side == "l" else -90), 3)[:2]
        (found,) = hierarchy.snap([place], max_distance=10, frame=False)
        assert found[1:] == (row, pytest.approx(share, abs=1e-4), side, pytest.approx(3, abs=0.1))
        (leg,) = hierarchy.route([start, place], frame=False)
        assert sphere.inv(*shapely.from_wkb(leg.line).coords[-1], *on_it)[2] < 0.3


def test_a_route_goes_on_beyond_the_date_line():
    lines = ["LINESTRING(179 10, 180 10)", "LINESTRING(-180 10, -179 10)"]
    hierarchy = contraction_hierarchy([(1, 1, 2, 1, 1), (2, 2, 3, 1, 1)], geometry=lines, crs=4326)
    assert [shapely.from_wkb(leg.line).wkt for leg in hierarchy.route([1, 3, 1], frame=False)] == [
        "LINESTRING (179 10, 180 10, 181 10)",
        "LINESTRING (-179 10, -180 10, -181 10)",
    ]


@pytest.mark.filterwarnings("ignore:A coordinate beyond")
@pytest.mark.parametrize("no_data", [-3.4e38, -1e9])
def test_a_far_outlier_neither_attracts_places_nor_slows_their_search(no_data):
    """With all else in one cell of the tree's curve, this would take many minutes."""
    cells = numpy.random.default_rng(1).permutation(300_000)
    starts = numpy.column_stack([cells % 500, cells // 500]) * 10.0
    lines = shapely.linestrings(numpy.stack([starts, starts + numpy.array([5, 0])], axis=1))
    lines[-1] = shapely.LineString([(5000, 7000), (no_data, no_data)])
    edges = {"source": 2 * cells, "target": 2 * cells + 1, "cost": cells, "reverse_cost": cells}
    found = contraction_hierarchy(edges, geometry=lines).snap(starts[:-1], frame=False)
    assert not found["distance"].any()
    assert (found["edge_id"] == numpy.arange(len(cells) - 1)).mean() > 0.99


def test_a_route_across_the_date_line_is_cut_at_its_places():
    hierarchy = contraction_hierarchy(
        [(1, 1, 2, 8)], geometry=["LINESTRING(179.998 0, -179.994 0)"], crs=4326
    )
    (leg,) = hierarchy.route([179.999, -179.996], [0.001, 0.001], frame=False)
    assert leg.agg_cost == pytest.approx(5)
    assert shapely.from_wkb(leg.line).equals_exact(
        shapely.LineString([(179.999, 0), (180.004, 0)]), 1e-9
    )


def test_a_place_that_does_not_snap_is_named():
    hierarchy = contraction_hierarchy(
        [(1, 1, 2, 8, 8)], geometry=["LINESTRING(120 30, 120 31)"], crs=4326
    )
    with pytest.warns(
        UserWarning, match=r"of place 2, at \(30.5 120\), nor near 1 other. Are x and y swapped"
    ):
        legs = hierarchy.route([120, 30.5, 120, 120, None], [30.5, 120, 30.5, 31, 3], frame=False)
    assert [leg[:2] for leg in legs] == [(3, 4)]
    with pytest.raises(
        InputError, match="Place 1 has SRID 3857, but the hierarchy's lines have SRID 4326"
    ):
        hierarchy.snap("SRID=3857;POINT(120 30)")
    with pytest.raises(InputError, match="max_distance must not be negative"):
        hierarchy.snap(120, 30, max_distance=math.nan)


def test_closing_an_edge_moves_places_but_makes_no_island():
    ring = [(n, n, n % 20 + 1, 1, -1) for n in range(1, 21)]
    lines = [
        f"LINESTRING({1000 + n} {n % 2}, {1000 + n % 20 + 1} {(n + 1) % 2})" for n in range(1, 20)
    ]
    lines += ["LINESTRING(1020 0, 1010 50, 1001 1)", "LINESTRING(1005 -3, 1006 -3)"]
    hierarchy = contraction_hierarchy(
        [*ring, (21, 31, 32, 1, 1)], geometry=lines, customizable=True
    )
    placed = hierarchy.with_points([shapely.Point(1005.2, -1.9)])

    def snapped(hierarchy, radius=1000):
        return hierarchy.snap(1005.2, -1.9, max_distance=radius, frame=False)["edge_id"].tolist()

    assert (snapped(hierarchy), snapped(hierarchy, 1.5)) == ([5], [21])
    assert snapped(hierarchy.with_costs({5: -1})) == [6]
    assert (placed.cost(5, -1), placed.with_costs({5: -1}).cost(-1, 8)) == (1, 2)
