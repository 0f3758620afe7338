"""Edges from lines, against a comparison of all pairs with Shapely."""

import math
import random
from collections import Counter
from itertools import chain, combinations, groupby

import networkx
import numpy
import pyproj
import pytest
import shapely

from pg_contraction import InputError, LimitError, link
from support.graphs import EFFORT
from support.maps import assert_same_line, piece
from support.plain_search import near


def linked(lines, *arguments, **options):
    return list(link(lines, *arguments, frame=False, **options))


def ends_of(rows):
    return [row[2:4] for row in rows]


def random_lines(rng, jitter):
    """On a coarse grid, so that they share coordinates."""

    def point():
        return tuple(200 + 10 * rng.randrange(6) + rng.uniform(-jitter, jitter) for _ in "xy")

    lines = [
        shapely.LineString([point() for _ in range(rng.randint(2, 4))])
        for _ in range(rng.choice([3, 12, 60]))
    ]
    return [shapely.remove_repeated_points(line) for line in lines if line.length]


def assert_numbered_and_joined(rows, tolerance):
    ends = [shapely.from_wkb(row.line).coords[place] for row in rows for place in (0, -1)]
    graph = networkx.empty_graph(len(ends))
    graph.add_edges_from(
        pair
        for pair in combinations(graph, 2)
        if math.dist(*(ends[end] for end in pair)) <= tolerance + 1e-9
    )
    numbers = {
        end: number
        for number, group in enumerate(sorted(networkx.connected_components(graph), key=min), 1)
        for end in group
    }
    assert [vertex for pair in ends_of(rows) for vertex in pair] == [
        numbers[end] for end in range(len(ends))
    ]
    assert [row.id for row in rows] == list(range(1, len(rows) + 1))


@pytest.mark.parametrize("seed", range(30 * EFFORT))
def test_ends_within_the_tolerance_are_one_vertex(seed):
    rng = random.Random(seed)
    lines, tolerance = random_lines(rng, rng.choice([0, 3])), rng.choice([0, 1, 4, 1e6])
    rows = linked(lines, tolerance)
    assert_numbered_and_joined(rows, tolerance)
    for place, (row, line) in enumerate(zip(rows, lines, strict=True)):
        assert (row.line_id, *row[4:7], row.line) == (place, 0, 1, near(line.length), line.wkb)


def assert_pieces_make_the_lines(rows, lines):
    for place, group in groupby(rows, lambda row: row.line_id):
        line, pieces = lines[place], list(group)
        assert [row.from_fraction for row in pieces] + [1] == [0] + [
            row.to_fraction for row in pieces
        ]
        for row in pieces:
            assert_same_line(row.line, list(piece(line, *row[4:6]).coords))
            assert 0 < row.length == near(shapely.from_wkb(row.line).length)
        yield line, pieces


def joints_of(pieces):
    """Each vertex of a line's edges, with where the line has it."""
    return [
        (row[2 + end], shapely.from_wkb(row.line).coords[-end]) for row in pieces for end in (0, 1)
    ]


@pytest.mark.parametrize("seed", range(30 * EFFORT))
def test_split_cuts_at_shared_coordinates_and_beside_ends(seed):
    rng = random.Random(seed)
    tolerance = rng.choice([0, 0.7, 2.1])
    lines = random_lines(rng, rng.choice([0, 3]) if tolerance else 0)[:25]
    rows = linked(lines, tolerance, True)
    uses = Counter(point for line in lines for point in line.coords)
    ends = [shapely.Point(line.coords[place]) for line in lines for place in (0, -1)]
    vertex_at = {point: vertex for vertex, point in joints_of(rows)}
    for line, pieces in assert_pieces_make_the_lines(rows, lines):
        for row in pieces:
            assert all(uses[point] == 1 for point in shapely.from_wkb(row.line).coords[1:-1])
        met = {vertex_at[end.coords[0]] for end in ends if line.distance(end) <= tolerance + 1e-9}
        met |= {vertex_at[point] for point in line.coords if uses[point] > 1}
        assert {vertex for pair in ends_of(pieces) for vertex in pair} == met
        inner = {joint for joint in joints_of(pieces) if joint[1] != line.coords[-1]}
        assert len(inner) == len(dict(inner))  # no vertex is at two places of a line
    if not tolerance:
        assert_numbered_and_joined(rows, 0)


def shortest_way(rows):
    """From the start of the first line to its end."""
    graph = networkx.MultiGraph((row.source, row.target, {"length": row.length}) for row in rows)
    own = [row for row in rows if row.line_id == 0]
    return networkx.shortest_path_length(graph, own[0].source, own[-1].target, "length")


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("stubs_every", [None, 0.5, 1.5])
@pytest.mark.parametrize("gap", [0, 0.3])
def test_no_stretch_of_a_dense_road_that_is_listed_twice_vanishes(direction, stubs_every, gap):
    road = [(-100, 0), *((x / 2, 0) for x in range(101)), (150, 0)]
    xs = numpy.arange(0, 50, stubs_every) if stubs_every else []
    lines = [road, road[::direction], *([(x, gap), (x, 900 + 20 * x)] for x in xs)]
    rows = linked(list(map(shapely.LineString, lines)), 1, True)
    assert shortest_way(rows) == near(250)
    assert networkx.is_connected(networkx.Graph(ends_of(rows)))
    assert all(source != target for source, target in ends_of(rows))


@pytest.mark.parametrize("seed", range(30 * EFFORT))
def test_crossings_join_all_lines_of_a_level_that_meet(seed):
    rng = random.Random(seed)
    lines = random_lines(rng, rng.choice([0, 3]))[:25]
    levels = [rng.choice([None, "bridge"][: 1 + seed % 2]) for _ in lines]
    rows = linked(lines, crossings=True, level=levels)
    joints = [joints_of(pieces) for _, pieces in assert_pieces_make_the_lines(rows, lines)]
    places = {}
    for vertex, point in chain(*joints):
        assert math.dist(places.setdefault(vertex, point), point) < 1e-9
    for one, other in combinations(range(len(lines)), 2):
        shared = {*dict(joints[one])} & {*dict(joints[other])}
        if levels[one] == levels[other]:
            for point in shapely.get_coordinates(lines[one] & lines[other]):
                assert any(math.dist(places[vertex], point) < 1e-9 for vertex in shared)
        else:
            tips = [lines[row].coords[end] for row in range(len(lines)) for end in (0, -1)]
            assert all(min(math.dist(places[v], tip) for tip in tips) < 1e-9 for v in shared)


def test_three_lines_that_cross_at_one_spot_make_one_vertex():
    lines = [
        shapely.LineString([(900 + x * t, 0.1 + y * t) for t in (-1.7, 2.9)])
        for x, y in [(1, 0.3), (0.1, 1), (-0.7, 0.9)]
    ]
    assert ends_of(linked(lines, crossings=True)) == [
        (1, 2),
        (2, 3),
        (4, 2),
        (2, 5),
        (6, 2),
        (2, 7),
    ]


def test_shipping_lanes_cross_on_their_great_circles():
    lanes = [
        "LINESTRING(140 35, -122 37)",
        "LINESTRING(-170 40, -170 60)",
        "LINESTRING(-160 30, -160 40)",
    ]
    rows = linked(lanes, crossings=True, crs=4326)
    assert ends_of(rows) == [(1, 2), (2, 3), (4, 2), (2, 5), (6, 7)]
    sphere, crossing = pyproj.Geod(a=6371008.8, f=0), shapely.from_wkb(rows[0].line).coords[-1]
    assert crossing[0] == -170
    assert sphere.inv(140, 35, *crossing)[0] == near(sphere.inv(140, 35, -122, 37)[0])
    short = ["LINESTRING(179.999 5, -179.999 5)", "LINESTRING(-179.9995 4.999, -179.9995 5.001)"]
    assert len(linked(short, crossings=True, crs=4326)) == 4


def test_an_end_on_a_long_segment_joins_it_as_the_map_or_the_globe_draws_it():
    for y in 50, 50.1075:
        lines = ["LINESTRING(0 50, 10 50)", f"LINESTRING(5 {y}, 5 60)"]
        assert ends_of(linked(lines, 5, True, crs=4326)) == [(1, 2), (2, 3), (2, 4)]


def test_levels_join_only_end_to_end():
    table = {
        "wkt": [
            "LINESTRING(-9 0, 0 0, 9 0)",
            "LINESTRING(0 -9, 0 0, 0 9)",
            "LINESTRING(0 9, 5 0)",
            "LINESTRING(9 0, 0 -9)",
        ],
        "layer": [None, 1, 1.0, math.nan],
    }
    assert ends_of(linked(table, 0.1, True, level="layer")) == [(1, 2), (3, 4), (4, 5), (2, 3)]
    with pytest.warns(UserWarning, match="level has no effect without split or crossings"):
        linked(table, level="layer")
    with pytest.raises(InputError, match="'floor' not Found"):
        linked(table, level="floor")


HALLS = [
    "LINESTRING Z(0 0 0, 50 0 0)",
    "LINESTRING Z(50 0 0, 53 0 2, 50 0 4)",
    "LINESTRING Z(50 0 4, 0 0 4)",
    "LINESTRING Z(0 0 0, 0 -10 0)",
    "LINESTRING Z(0 0 4.2, 0 10 4)",
]


@pytest.mark.parametrize("tolerance", [0, 0.5])
@pytest.mark.parametrize("options", [{}, {"split": True}, {"crossings": True}])
def test_floors_stay_apart(tolerance, options):
    rows = linked(HALLS, tolerance, z_tolerance=0.3, **options)
    assert ends_of(rows) == [(1, 2), (2, 3), (3, 4), (1, 5), (4, 6)]
    assert rows[1].length == near(2 * math.hypot(3, 2))
    assert [shapely.from_wkb(row.line) for row in rows] == list(shapely.from_wkt(HALLS))
    with pytest.warns(
        UserWarning, match=r"at 2 joints. The first is at \(0 0\), where Z is 0 and 4.2"
    ):
        assert not shapely.from_wkb(linked(HALLS, tolerance, **options)[0].line).has_z


@pytest.mark.parametrize("lean", [0, 0.001])
def test_a_lift_has_a_length_and_stops_at_each_floor(lean):
    lines = [f"LINESTRING Z(0 0 0, {lean} 0 8)", "LINESTRING Z(0 0 4, 9 0 4)"]
    rows = linked(lines, 0.1, True, z_tolerance=0.5)
    assert ends_of(rows) == [(1, 2), (2, 3), (2, 4)]
    assert [row.length for row in rows] == pytest.approx([4, 4, 9])


def test_a_kerb_is_no_junction():
    (row,) = linked(["LINESTRING Z(0 0 0, 5 0 0, 5 0 0.2, 9 0 0.2)"], 0, True, z_tolerance=0.5)
    assert row.length == near(9.2)


@pytest.mark.parametrize("middle", ["0 0 6,", ""])
def test_a_bridge_does_not_join_the_road_below(middle):
    lines = ["LINESTRING Z(-9 0 0, 0 0 0, 9 0 0)", f"LINESTRING Z(0 -9 6, {middle} 0 9 6)"]
    assert [len(linked(lines, crossings=True, z_tolerance=z)) for z in (5.9, 6)] == [2, 4]


def test_missing_heights_are_told_of():
    with pytest.warns(UserWarning, match="z_tolerance has no effect without lines that have Z"):
        linked(["LINESTRING M(0 0 1, 1 1 5)"], z_tolerance=1)
    with pytest.warns(UserWarning, match="taken for 0 in 1 line. The first is line 0"):
        rows = linked(["LINESTRING(9 9, 0 0)", HALLS[0]], z_tolerance=1)
    assert ends_of(rows) == [(1, 2), (2, 3)]
    for z_tolerance in -1, math.nan:
        with pytest.raises(InputError, match="z_tolerance must not"):
            linked([], z_tolerance=z_tolerance)


def test_lines_that_the_tolerance_makes_loops_of_get_a_notice(caplog):
    linked(["LINESTRING(500 0, 550 50, 500 0.5)", "LINESTRING(600 0, 600.5 0)"], 1)
    (said,) = caplog.messages
    assert "of 1 short line. The first starts at (600 0)" in said


def test_crowds_take_linear_time_or_are_refused():
    """Each of these would take many minutes if every end met every line."""
    count = 100_000
    ys = numpy.arange(count) / count

    def straight(x1, y1, x2, y2):
        return shapely.linestrings(
            numpy.stack(numpy.broadcast_arrays(x1, y1, x2, y2), 1).reshape(-1, 2, 2)
        )

    def edges(*groups):
        return len(link(numpy.concatenate(groups), 2, True, frame=False))

    assert edges(straight(500, ys, 501, ys)) == count
    assert edges(straight(500, ys, 900, ys), straight(700, ys, 700, 500 + ys)) == 3 * count
    with pytest.raises(LimitError, match="would be cut more than 4,200,000 times"):
        edges(straight(1e6 * ys[::10], 0, 1e6 * ys[::10] + 1e6, 0))


def test_lines_that_merely_cross_stay_apart():
    assert ends_of(linked(["LINESTRING(0 5, 10 5)", "LINESTRING(5 0, 5 10)"], 1, True)) == [
        (1, 2),
        (3, 4),
    ]


def test_ends_beside_a_line_cut_it_once_for_each_junction_and_spot():
    def beside(one, other, *arguments):
        lines = ["LINESTRING(0 0, 10 0)", f"LINESTRING(5 9, {one})", f"LINESTRING({other}, 5 -9)"]
        return ends_of(linked(lines, 1, *arguments))

    assert beside("5 0.8", "5 -0.8") == [(1, 2), (3, 4), (5, 6)]
    assert beside("5 0.8", "5 -0.8", True) == [(1, 2), (2, 3), (4, 2), (2, 5)]
    assert beside("5 0.4", "5.1 -0.3", True) == [(1, 2), (2, 3), (4, 2), (2, 5)]
    assert beside("5 0.8", "5.1 -0.8", True) == [(1, 2), (2, 3), (3, 4), (5, 2), (3, 6)]


def test_each_part_is_an_edge_with_its_share_of_the_whole():
    lines = [
        None,
        "MULTILINESTRING((0 0, 3 0), (9 9, 9 8))",
        "LINESTRING EMPTY",
        "LINESTRING(3 0, 3 0)",
    ]
    with pytest.warns(
        UserWarning, match="No edge comes of 2 NULL or empty lines. The first is line 0"
    ):
        rows = linked(lines, 0, True)
    assert [row[:7] for row in rows] == [
        (1, 1, 1, 2, 0, 0.75, 3),
        (2, 1, 3, 4, 0.75, 1, 1),
        (3, 3, 2, 2, 0, 1, 0),
    ]


def test_a_geographic_tolerance_and_length_are_in_metres():
    lines = [
        "LINESTRING(179.99 70, 180 70)",
        "LINESTRING(-180 70, -179.99 70)",
        "LINESTRING(-179.9899 70, -170 60)",
    ]
    assert (
        ends_of(linked(lines, crs=4326))
        == ends_of(linked(lines, 3.7, crs=4326))
        == [(1, 2), (2, 3), (4, 5)]
    )
    rows = linked(lines, 3.9, crs=4326)
    assert ends_of(rows) == [(1, 2), (2, 3), (3, 4)]
    lengths = [pyproj.Geod(ellps="WGS84").geometry_length(shapely.from_wkt(line)) for line in lines]
    assert [row.length for row in rows] == pytest.approx(lengths, rel=0.005)


@pytest.mark.parametrize("tolerance", [-1, math.nan, math.inf, "1"])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(InputError, match="tolerance must be"):
        linked([], tolerance)


@pytest.mark.parametrize(
    ("crs", "words"),
    [
        (3857, "not metres on the ground"),
        (3395, "not metres on the ground"),
        (4087, "not metres on the ground"),
        (2274, "own unit: US survey foot"),
        ("+proj=tmerc +lon_0=8.3 +ellps=GRS80 +units=km", "own unit: kilometre"),
        (25832, None),
        (2056, None),
        (4269, None),
        ("EPSG:26916+6360", None),
    ],
)
def test_lengths_that_are_no_metres_get_a_notice(crs, words, caplog):
    linked(["LINESTRING(0 0, 1 1)"], crs=crs)
    assert [words in message for message in caplog.messages] == [True] * bool(words)
