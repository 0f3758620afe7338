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
    return mainland, set(is_open) - mainland


@pytest.mark.filterwarnings("ignore:No open edge")
@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_the_nearest_open_edge_off_the_islands(seed):
    rng = random.Random(seed)
    count = rng.choice([3, 30, 120])
    edges = random_multigraph(rng, count, rng.randint(count, 2 * count), (1.0, 1.0, -1.0))
    world, radius = World(edges, rng.random() < 0.8), rng.choice([2, 20, math.inf])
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
        gaps = near_enough[0] or near_enough[1]
        assert (pid in found) == bool(gaps)
        if gaps:
            row, line = found[pid], lines[found[pid].edge_id]
            assert row.distance == near(min(gaps.values())) == gaps[row.edge_id]
            assert line.interpolate(row.fraction, normalized=True).distance(place) == near(
                row.distance
            )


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
    placed = hierarchy.with_points([shapely.Point(1005.2, -2)])

    def snapped(hierarchy, radius=1000):
        return hierarchy.snap(1005.2, -2, max_distance=radius, frame=False)["edge_id"].tolist()

    assert (snapped(hierarchy), snapped(hierarchy, 1.5)) == ([5], [21])
    assert snapped(hierarchy.with_costs({5: -1})) == [6]
    assert (placed.cost(5, -1), placed.with_costs({5: -1}).cost(-1, 8)) == (1, 2)
