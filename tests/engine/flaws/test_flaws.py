"""The flaws of a network, against planted ones, networkx and Shapely."""

import logging
import math
import random

import pytest
import shapely

from pg_contraction import InputError, LimitError, contraction_hierarchy
from support.flaws import KINDS, PLANTED, assert_rows, geometric_flaws, groups, sound_grid
from support.graphs import EFFORT, town
from support.plain_search import near

KINDS_OF_HIERARCHY = [{}, {"customizable": True}, {"restrictions": []}, {"opposites": False}]
pytestmark = pytest.mark.filterwarnings("ignore:.*(no effect|an opposite)")


def build(edges, directed=True, **options):
    rows, lines = [edge[:5] for edge in edges], [edge[5] for edge in edges]
    return contraction_hierarchy(rows, directed, geometry=lines, **options)


def flaws_of(hierarchy, *max_gap):
    return list(hierarchy.flaws(*max_gap, frame=False))


@pytest.mark.parametrize("options", KINDS_OF_HIERARCHY, ids=str)
@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_flaw_gives_just_its_rows(name, options):
    added, expected = PLANTED[name]
    assert_rows(flaws_of(build(sound_grid() + added, **options)), expected)


def untidy_town(rng):
    """Its lines are bent, and some miss their vertex, are given twice, or are closed."""
    side = rng.randint(5, 11)
    at = {
        vertex: [30 * place + rng.uniform(-12, 12) for place in divmod(vertex, side)]
        for vertex in range(side * side)
    }
    rows = [row[1:] for row in town(side, seed=rng.random())]
    for spur in range(-1, -rng.randint(5, 40), -1):
        at[spur] = [rng.uniform(0, 30 * side), rng.uniform(0, 30 * side)]
        rows.append((*rng.sample([spur, rng.choice(list(at))], 2), 1, rng.choice([1, 1, -1])))
    for pair in range(1000, 1000 + 2 * rng.randint(0, 4), 2):
        at[pair] = [rng.uniform(-50, 30 * side), rng.uniform(-50, 30 * side)]
        at[pair + 1] = [place + rng.uniform(-9, 9) for place in at[pair]]
        rows.append((pair, pair + 1, 1, 1))
    edges = []
    for source, target, *costs in rows:
        start = [place + rng.uniform(0, 4) * (rng.random() < 0.03) for place in at[source]]
        bend = [(a + b) / 2 + rng.uniform(-9, 9) for a, b in zip(start, at[target], strict=True)]
        line = shapely.LineString([start, bend, at[target]])
        edges.append((source, target, *([-1, -1] if rng.random() < 0.05 else costs), line))
        if rng.random() < 0.04:
            edges.append((target, source, rng.choice([1, -1]), 1, line.reverse()))
    return [(number, *edge) for number, edge in enumerate(edges, 1)]


def assert_as_the_oracles(found, edges, directed, max_gap):
    expected, main = groups(edges, directed)
    lines, mainland = {e[0]: e[5] for e in edges}, shapely.MultiLineString([e[5] for e in main])
    assert [tuple(row[:2]) for row in found[: len(expected)]] == expected
    for kind, ids, distance, geom in found[: len(expected)]:
        own = shapely.MultiLineString([lines[edge_id] for edge_id in ids])
        assert shapely.from_wkb(geom).normalize() == own.normalize()
        assert (
            distance == near(own.distance(mainland)) if kind == "island" else math.isnan(distance)
        )
    others, wanted = found[len(expected) :], sorted(geometric_flaws(edges, max_gap))
    assert sorted(row[:2] for row in others) == [row[:2] for row in wanted]
    for row, (*_, distance) in zip(sorted(others), wanted, strict=True):
        if distance is not None:
            length = shapely.from_wkb(row.geom).length
            assert row.distance == pytest.approx(distance, abs=1e-8) == length
    severity = {"gap": lambda row: row.distance, "torn": lambda row: -row.distance}
    keys = [
        (KINDS.index(row.flaw), severity.get(row.flaw, lambda row: -len(row.edges))(row))
        for row in found
    ]
    assert keys == sorted(keys)


@pytest.mark.parametrize("seed", range(40 * EFFORT))
def test_an_untidy_town(seed):
    rng = random.Random(seed)
    edges, directed, max_gap = untidy_town(rng), rng.random() < 0.8, rng.choice([0, 1.5, 3, 8])
    found = flaws_of(build(edges, directed, opposites=False), max_gap)
    assert_as_the_oracles(found, edges, directed, max_gap)


def test_the_untidy_towns_have_every_kind():
    found = (flaws_of(build(untidy_town(random.Random(seed))), 3) for seed in range(9))
    assert {row.flaw for rows in found for row in rows} == set(KINDS)


@pytest.mark.parametrize("seed", range(15 * EFFORT))
def test_it_sees_the_open_edges_of_the_moment(seed):
    rng = random.Random(seed)
    edges = untidy_town(rng)
    hierarchy = build(edges, customizable=True, opposites=False)
    for row in rng.sample(range(len(edges)), len(edges) // 5):
        edges[row] = (*edges[row][:3], *rng.choices([1, 1, -1], k=2), edges[row][5])
    hierarchy.update([(edge[0], *edge[3:5]) for edge in edges])
    assert_as_the_oracles(flaws_of(hierarchy, 5), edges, True, 5)


@pytest.mark.parametrize("opposites", [True, False])
def test_a_row_for_each_direction_has_the_same_flaws(opposites):
    streets = sound_grid() + PLANTED["a gap of a millimetre"][0]
    back = [(-e[0], e[2], e[1], 1, -1, e[5].reverse()) for e in streets]
    twice = [(999, *streets[3][1:4], -1, streets[3][5])]
    found = flaws_of(
        build([(*e[:4], -1, e[5]) for e in streets] + back + twice, opposites=opposites)
    )
    assert [row[:2] for row in found] == [("gap", [-901, -1]), ("duplicate", [4, 999])]


def test_a_gap_names_the_open_one_of_two_opposites():
    spur = PLANTED["a gap of a millimetre"][0]
    first, *others = sound_grid()
    pair = [(*first[:4], -1, first[5]), (950, 1, 0, 1, -1, first[5].reverse())]
    hierarchy = build(pair + others + spur, customizable=True)
    assert flaws_of(hierarchy.with_costs({1: -1}))[0][:2] == ("gap", [901, 950])


def test_without_geometry_there_are_three_kinds(road_edges):
    found = flaws_of(contraction_hierarchy(road_edges))
    assert [row[:2] for row in found] == groups(road_edges)[0] != []
    assert all(math.isnan(row.distance) and row.geom is None for row in found)


def test_metres_across_the_date_line():
    def line(*points):
        return shapely.LineString([((x + 180) % 360 - 180, y) for x, y in points])

    ring = [(179.99 + 0.001 * step, 60 + 0.01 * (step % 2)) for step in range(21)]
    edges = [(n, n, n + 1, 1, 1, line(ring[n], ring[n + 1])) for n in range(20)]
    edges.append((99, 98, 99, 1, 1, line((179.9999, 59.99995), (179.99, 59.9))))
    island, gap = flaws_of(build(edges, crs=4326))
    # 0.0001 degrees east are 5.58 m here, and 0.00005 north are 5.57 m.
    assert (island.distance, gap.distance) == pytest.approx([7.884, 7.884], rel=1e-3)


def test_a_vertex_that_every_edge_has():
    rng = random.Random(1)
    starts = [(rng.uniform(0, 1e4), rng.uniform(0, 1e4)) for _ in range(5000)]
    edges = [
        (n, -1, n, 1, 1, shapely.LineString([at, (1e6 * n, 1e6)])) for n, at in enumerate(starts)
    ]
    (torn,) = flaws_of(build(edges), 0)
    hull = shapely.MultiPoint(starts).convex_hull.exterior.coords
    assert torn.distance == near(max(math.dist(a, b) for a in hull for b in hull))


def test_rivers_have_no_islands_and_say_so(caplog):
    river = [(n, n, n // 2, 1, -1) for n in range(2, 300)]
    with caplog.at_level(logging.WARNING):
        assert flaws_of(contraction_hierarchy(river)) == []
    assert [message[:30] for message in caplog.messages] == ["No edge is listed as an island"]


@pytest.mark.parametrize("max_gap", [-1, math.nan, math.inf, "3"])
def test_a_bad_max_gap_is_refused(max_gap):
    with pytest.raises(InputError, match="max_gap must be"):
        build(sound_grid(2)).flaws(max_gap)


def test_a_max_gap_that_covers_the_map_is_refused_in_time():
    comb = [(n, n, n + 1, 1, 1, shapely.LineString([(n, 0), (n + 1, 0)])) for n in range(1, 9000)]
    comb += [(-n, n, -n, 1, 1, shapely.LineString([(n, 0), (n, 1)])) for n in range(1, 9000)]
    with pytest.raises(LimitError, match="max_gap of 100000 reaches too much"):
        build(comb).flaws(1e5)


def test_a_frame_has_the_names_and_the_crs():
    rows = [
        (f"e{e[0]}", f"v{e[1]}", f"v{e[2]}", *e[3:]) for e in sound_grid() + PLANTED["an island"][0]
    ]
    frame = build(rows, crs=25832).flaws()
    assert (list(frame.columns), frame.crs) == (["flaw", "edges", "distance", "geometry"], 25832)
    assert frame.iloc[0, :3].tolist() == ["island", ["e901", "e902"], 25]
    assert len(build(sound_grid(3)).flaws()) == 0
