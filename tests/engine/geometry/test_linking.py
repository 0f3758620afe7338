"""Edges from lines, against a comparison of all pairs with Shapely."""

import math
import random
from collections import Counter
from itertools import combinations, groupby

import networkx
import pyproj
import pytest
import shapely

from pg_contraction import InputError, link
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


@pytest.mark.parametrize("seed", range(30 * EFFORT))
def test_split_cuts_at_shared_coordinates_and_beside_ends(seed):
    rng = random.Random(seed)
    tolerance = rng.choice([0, 0.7])
    lines = random_lines(rng, 3 if tolerance else 0)[:25]
    rows = linked(lines, tolerance, True)
    uses = Counter(point for line in lines for point in line.coords)
    ends = [shapely.Point(line.coords[place]) for line in lines for place in (0, -1)]
    vertex_at = {
        shapely.from_wkb(row.line).coords[-place]: row[2 + place]
        for row in rows
        for place in (0, 1)
    }
    for place, group in groupby(rows, lambda row: row.line_id):
        line, pieces = lines[place], list(group)
        assert [row.from_fraction for row in pieces] + [1] == [0] + [
            row.to_fraction for row in pieces
        ]
        for row in pieces:
            assert_same_line(row.line, list(piece(line, *row[4:6]).coords))
            assert row.length == near(shapely.from_wkb(row.line).length)
            assert all(uses[point] == 1 for point in shapely.from_wkb(row.line).coords[1:-1])
        met = {vertex_at[end.coords[0]] for end in ends if line.distance(end) <= tolerance + 1e-9}
        met |= {vertex_at[point] for point in line.coords if uses[point] > 1}
        assert {vertex for pair in ends_of(pieces) for vertex in pair} == met
    if not tolerance:
        assert_numbered_and_joined(rows, 0)


def test_lines_that_merely_cross_stay_apart():
    assert ends_of(linked(["LINESTRING(0 5, 10 5)", "LINESTRING(5 0, 5 10)"], 1, True)) == [
        (1, 2),
        (3, 4),
    ]


def test_two_ends_beside_one_spot_cut_once():
    lines = ["LINESTRING(0 0, 10 0)", "LINESTRING(5 9, 5 0.8)", "LINESTRING(5.1 -0.8, 5 -9)"]
    assert ends_of(linked(lines, 1, True)) == [(1, 2), (2, 3), (4, 2), (2, 5)]
    assert ends_of(linked(lines, 1)) == [(1, 2), (3, 4), (5, 6)]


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
