"""Matching GPS traces: the hard cases, and what holds for any trace."""

import math
import random
from datetime import datetime, timedelta, timezone
from itertools import groupby, pairwise

import numpy
import pandas
import pytest
import shapely

from pg_contraction import Error, InputError, LimitError, contraction_hierarchy, load
from support.graphs import EFFORT, SAMPLE
from support.maps import drawn
from support.plain_search import near
from support.questions import build, random_world
from support.traces import RING, drive, length_of, small_map

SEEDS = pytest.mark.parametrize("seed", range(5))
KINDS = {"plain": {}, "customizable": {"customizable": True}}
KINDS["turns"] = {"restrictions": [], "u_turn_cost": 20}
pytestmark = pytest.mark.filterwarnings("ignore:.*no effect")


@pytest.fixture(scope="module", params=KINDS)
def roads_map(request):
    return small_map(**KINDS[request.param])


def match(hierarchy, fixes, **options):
    return list(hierarchy.match(fixes, frame=False, **options))


def edges_of(rows):
    return [edge for edge, _ in groupby(edge for row in rows for edge in row.edges)]


def test_exact_fixes_stay_where_they_are(roads_map):
    rows = match(roads_map, [(100, 0), (150, 3), (500, 0), (600, -450)])
    assert [row[:4] for row in rows] == [(1, 1, 1, 1), (1, 2, 1, 1), (1, 3, 1, 3), (1, 4, 1, 22)]
    assert [row.edges for row in rows] == [[], [1], [1, 2, 3], [3, 22]]
    expected = [(0.5, 0, 0), (0.75, 3, 50 / 14), (0.5, 0, 25), (0.5, 0, 100 / 14 + 450 / 8)]
    assert [row[4:7] for row in rows] == list(map(near, expected))
    assert shapely.from_wkb(rows[3].line) == shapely.LineString([(500, 0), (600, 0), (600, -450)])


@SEEDS
@pytest.mark.parametrize("noise", [5, 10, 30])
def test_the_defaults_hold_for_any_noise(roads_map, noise, seed):
    rows = match(roads_map, drive([(600, -800), (600, 0), (2950, 0)], noise, seed))
    assert [edge for edge in edges_of(rows) if edge < 6 or 8 < edge < 31] == [
        22,
        4,
        5,
        *range(9, 16),
    ]
    assert length_of(rows) == pytest.approx(3150, abs=40 + 4 * noise)
    assert sum(row.piece != 1 for row in rows) < 4


@SEEDS
@pytest.mark.parametrize("x", [400, 500])
def test_standing_at_lights_adds_nothing(roads_map, x, seed):
    standing = numpy.random.default_rng(seed).normal((x, 0), 10, (600, 2))
    fixes = [*drive([(100, 0), (x, 0)], 10, seed), *standing, *drive([(x, 0), (900, 0)], 10, seed)]
    rows = match(roads_map, fixes)
    assert (edges_of(rows), length_of(rows)) == ([1, 2, 3, 4, 5], pytest.approx(800, abs=45))


@SEEDS
def test_a_tunnel_without_fixes(roads_map, seed):
    fixes = [*drive([(3200, 0), (3590, 0)], 10, seed), *drive([(5620, 0), (6200, 0)], 10, seed)]
    rows = match(roads_map, fixes)
    assert (edges_of(rows), {row.piece for row in rows}) == ([43, 51, 52], {1})


@SEEDS
@pytest.mark.parametrize("is_on_it", [False, True])
def test_a_parallel_service_road(roads_map, is_on_it, seed):
    beside = [(1000, 0), (1020, 25), (1580, 25), (1600, 0)] * is_on_it
    rows = match(roads_map, drive([(900, 0), *beside, (1700, 0)], 10, seed))
    assert edges_of(rows) == [5, *([31] if is_on_it else [6, 7, 8]), 9]


@SEEDS
@pytest.mark.parametrize("laps", [0, 1, 2])
def test_a_roundabout_driven_twice(roads_map, laps, seed):
    rows = match(roads_map, drive([(2850, 0), *RING * laps, *RING[:13], (3300, 0)], 5, seed, 7))
    assert edges_of(rows) == [15, *[41, 42] * laps, 41, 43]


@SEEDS
@pytest.mark.parametrize("turn", [(2200, 0), (2300, 0)])
def test_a_real_u_turn_is_kept(roads_map, turn, seed):
    rows = match(roads_map, drive([(1700, 0), turn, (1700, 0)], 10, seed))
    assert length_of(rows) == pytest.approx(2 * (turn[0] - 1700), abs=100)
    assert sum(row.cost for row in rows if row.piece) >= length_of(rows) / 14 - 1e-9


def test_a_u_turn_pays_its_cost_or_goes_round():
    fixes = drive([(2650, 0), (2940, 0), (2360, 0)], step=58)
    paid = match(small_map(restrictions=[], u_turn_cost=20), fixes)
    assert sum(row.cost for row in paid) == near(870 / 14 + 20)
    assert edges_of(match(small_map(restrictions=[]), fixes)) == [14, 15, 41, 42, 15, 14, 13, 12]


@SEEDS
def test_a_trace_that_leaves_the_map_and_comes_back(roads_map, seed):
    fixes = drive([(1700, 0), (1900, 0), (1900, 700), (2500, 700), (2500, 0), (2700, 0)], 5, seed)
    rows = match(roads_map, fixes)
    assert (edges_of(rows), {row.piece for row in rows}) == (list(range(9, 15)), {1, None})
    assert all(row.piece is None for row, (_, y) in zip(rows, fixes, strict=True) if y > 60)
    assert length_of(rows) == pytest.approx(1000, abs=25)


@pytest.mark.parametrize("outlier", [(600, -150), (900, 0), (300, 500), (300, 9000), (math.nan, 0)])
@pytest.mark.parametrize("row", [0, 25, 50])
def test_a_lone_outlier_is_not_matched(roads_map, outlier, row):
    fixes = drive([(100, 0), (600, 0)], 3)
    fixes[row] = outlier
    rows = match(roads_map, fixes)
    others = rows[:row] + rows[row + 1 :]
    assert (
        len({other.piece for other in others} - {None})
        == len({other.piece for other in others})
        == 1
    )
    if row == 25:
        assert (rows[row][:4], rows[row][-2:]) == ((1, 26, None, None), ([], None))
        assert length_of(rows) == pytest.approx(500, abs=15)


@pytest.mark.parametrize("step", [10, 300])
def test_a_new_piece_starts_where_no_route_leads(roads_map, step):
    parts = [(100, 0), (700, 0)], [(100, 500), (700, 500)], [(100, 0), (700, 0)]
    rows = match(roads_map, [fix for part in parts for fix in drive(part, step=step)])
    if step == 10:
        assert [row.piece for row in rows] == [1] * 61 + [2] * 61 + [3] * 61
    assert [row.piece for row in match(roads_map, [(100, 0), (100, 500)])] == [1, 2]
    assert {row.edge_id for row in rows if row.piece == 1} <= {1, 2, 3, 4}


def test_two_fixes_are_joined_by_any_detour(roads_map):
    assert edges_of(match(roads_map, [(600, -800), (1300, 0)])) == [22, 4, 5, 6, 7]
    one_way = small_map(customizable=True).with_costs([(e, 14, -1) for e in (6, 7, 8)])
    assert edges_of(match(one_way, [(1330, -40), (1250, -40)])) == [7, 8, 31, 6, 7]


def test_times_order_each_trace_and_ties_keep_the_rows_order(roads_map):
    given = [
        ("b", 5, 500),
        ("a", 2, 300),
        ("b", 1, 100),
        ("a", 2, 500),
        ("a", 1, 100),
        ("b", 3, 300),
    ]
    table = pandas.DataFrame(given, columns=["trace_id", "time", "x"]).assign(y=0)
    rows = match(roads_map, table)
    assert [(row.trace_id, row.seq) for row in rows] == list(
        zip("bbbaaa", [3, 6, 1, 5, 2, 4], strict=True)
    )
    noon = datetime(2026, 5, 17, 12, tzinfo=timezone.utc)
    moments = [noon + timedelta(seconds=time / 4) for time in table["time"]]
    zones = [timezone(timedelta(hours=hours)) for hours in (2, 0, -3, 5.5, 1, 0)]
    texts = [one.astimezone(zone).isoformat() for one, zone in zip(moments, zones, strict=True)]
    forms = moments, pandas.to_datetime(moments).tz_localize(None), texts, table["time"].astype(str)
    assert all(match(roads_map, table.assign(time=form)) == rows for form in forms)


def test_a_fix_may_have_its_own_accuracy(roads_map):
    table = {"x": [2100, 2300, 2500], "y": [0, 120, 120], "accuracy": [None, 40, None]}
    assert [row.edge_id for row in match(roads_map, table)] == [11, 12, None]
    assert [row.edge_id for row in match(roads_map, table, accuracy=30)] == [11, 12, 13]


@pytest.mark.filterwarnings("ignore:No fix is near")
@pytest.mark.parametrize("accuracy", [5e-324, 1e-160, 1e9, 1e160, 1.7e308])
def test_absurd_accuracies_and_places_do_no_harm(roads_map, accuracy):
    fixes = [*drive([(0, 0), (3000, 0)], step=100), (1e99, -1e99), (-3.4e38, 0), (50, 0)]
    for own in [None] * len(fixes), [[10, None, 1e-300][row % 3] for row in range(len(fixes))]:
        table = dict(zip("xy", zip(*fixes, strict=True), strict=True)) | {"accuracy": own}
        rows = match(roads_map, table, accuracy=accuracy)
        assert len(rows) == len(fixes)
        assert all(0 <= row.fraction <= 1 for row in rows if row.piece)


def test_one_fix_and_none(roads_map):
    (row,) = match(roads_map, [(150, 4)])
    assert row[:8] == (1, 1, 1, 1, 0.75, 4, 0, [])
    assert len(roads_map.match([])) == 0
    with pytest.warns(UserWarning, match="No fix is near an open edge.*x and y swapped"):
        assert match(roads_map, [(0, 6000)])[0].piece is None


def test_a_million_fixes():
    there_and_back = drive([(1700, 0), (2700, 0), (1700, 0)])[:-1]
    fixes = numpy.tile(there_and_back, (5000, 1)) + numpy.random.default_rng(1).normal(
        0, 3, (10**6, 2)
    )
    table = small_map().match(*fixes.T, frame=False)
    assert (len(table), set(table["piece"]) - {None}) == (10**6, {1})
    assert numpy.nansum(table["cost"]) == pytest.approx(10**7 / 14, rel=0.04)


def fleet(traces):
    fixes = numpy.concatenate([drive([(0, 0), (2900, 0)], 10, seed) for seed in range(traces)])
    return {"x": fixes[:, 0], "y": fixes[:, 1], "trace_id": numpy.arange(len(fixes)) // 291}


def test_threads_change_nothing_and_memory_follows_one_trace(tmp_path):
    small_map().save(tmp_path / "h")
    fixes = fleet(400)
    one, four = (
        load(tmp_path / "h", threads=threads, max_memory=12 << 20).match(fixes, frame=False)
        for threads in (1, 4)
    )
    assert one.to_pandas().equals(four.to_pandas())
    with pytest.raises(LimitError, match="max_memory"):
        load(tmp_path / "h", threads=4, max_memory=8 << 20).match(fixes["x"], fixes["y"])


def test_a_failure_on_any_thread_is_raised():
    fixes = fleet(60)
    accuracies = numpy.where(numpy.arange(len(fixes["x"])) == 9000, -1, 10)
    with pytest.raises(InputError, match="accuracy must be") as caught:
        small_map(threads=3).match(fixes | {"accuracy": accuracies})
    assert caught.value.detail == "Fix 9001 has -1.0."


def test_closed_roads_and_opposites():
    closed = small_map(customizable=True).with_costs([(edge, -1, -1) for edge in (6, 7, 8)])
    assert edges_of(match(closed, drive([(900, 0), (1700, 0)], 5))) == [5, 31, 9]
    lines = ["LINESTRING(0 0, 400 0)", "LINESTRING(400 0, 0 0)"]
    street = contraction_hierarchy([(1, 1, 2, 4), (2, 2, 1, 8)], geometry=lines, crs=25832)
    rows = match(street, [(300, 2), (100, 2)])
    assert [row[3:5] + row[6:8] for row in rows] == [(2, 0.25, 0, []), (2, 0.75, 4, [2])]


def ways_along(world, rows):
    """All ways of reading a piece's edges as one walk, with each turn allowed."""
    edges = [edge for row in rows for edge in row.edges]
    walks = {((), None)}
    for edge in edges:
        further = set()
        for history, last in walks:
            for way in (world.rows[edge], 0), (world.rows[edge], 1):
                joins = last is None or world.head(last) == world.tail(way)
                if way == last:  # two rows share an edge
                    further.add((history, way))
                if joins and world.cost(way) + world.penalty(history, way) < math.inf:
                    further.add((world.after(history, way), way))
        walks = further
    return walks


@pytest.mark.filterwarnings("ignore:No fix is near")
@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("seed", range(40 * EFFORT))
def test_any_fixes_give_lines_that_join_up_along_their_edges(seed, has_rules):
    rng = random.Random(seed)
    world = random_world(rng, has_rules)
    lines = drawn(world, rng)
    hierarchy = build(world, geometry=list(lines.values()), opposites=False, customizable=seed % 2)
    corners = [(rng.uniform(200, 900), rng.uniform(200, 900)) for _ in range(6)]
    fixes = drive(corners, rng.choice([0, 10, 40]), seed, rng.choice([5, 40, 300]))
    rows = match(hierarchy, fixes, accuracy=rng.choice([3, 10, 50]))
    assert [row.seq for row in rows] == list(range(1, len(fixes) + 1))
    pieces = [list(own) for _, own in groupby((r for r in rows if r.piece), lambda row: row.piece)]
    assert [own[0].piece for own in pieces] == list(range(1, len(pieces) + 1))
    for own in pieces:
        drawn_lines = [shapely.from_wkb(row.line) for row in own]
        for row, line in zip(own, drawn_lines, strict=True):
            spot = lines[row.edge_id].interpolate(row.fraction, normalized=True)
            assert math.dist(line.coords[-1], spot.coords[0]) < 1e-6
            assert row.distance == pytest.approx(math.dist(fixes[row.seq - 1], spot.coords[0]))
            assert 0 <= row.cost < math.inf
            along = shapely.union_all([spot, *(lines[edge] for edge in row.edges)]).buffer(1e-5)
            assert along.contains(line.buffer(1e-7))
        assert all(math.dist(a.coords[-1], b.coords[0]) < 1e-6 for a, b in pairwise(drawn_lines))
        assert ways_along(world, own)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({}, {"accuracy": 0}, "accuracy must be"),
        ({}, {"accuracy": math.inf}, "accuracy must be"),
        ({"time": [1, None]}, {}, "Null value in column time"),
        ({"time": ["noon", "dusk"]}, {}, "Column 'time' type"),
        ({"time": [1]}, {}, "differ in length"),
        ({"trace_id": [1, None]}, {}, "Null value in column trace_id"),
    ],
)
def test_bad_input_is_refused(columns, options, message):
    with pytest.raises(InputError, match=message):
        small_map().match({"x": [1, 2], "y": [0, 0]} | columns, **options)


def test_it_needs_geometry_and_the_same_system():
    with pytest.raises(Error, match="no geometry"):
        contraction_hierarchy(SAMPLE).match([(1, 1)])
    with pytest.raises(InputError, match="Fix 2 has SRID 4326"):
        small_map().match(["POINT(1 1)", "SRID=4326;POINT(1 1)"])
