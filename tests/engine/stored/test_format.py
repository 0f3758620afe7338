import math
import random
import re
import struct
import warnings
import zlib
from contextlib import suppress

import pytest

from pg_contraction import DamagedError, Error, contraction_hierarchy, load
from support.directions import ByDirection
from support.graphs import EFFORT, SAMPLE, town
from support.oracles import arcs_of, assert_walks, digraph, distances
from support.plain_search import World
from support.questions import assert_all_answers, assert_reach_and_nearest, build
from support.stored import (
    KINDS,
    climbing_world,
    doubling_hierarchy,
    mutate,
    sample_world,
    two_row_world,
    with_checksum,
)
from tools.throwaway import ROOT

# Written by the first release. It must open in every later one, so it is never regenerated.
VERSION_1 = ROOT / "tests/data/sample-v1.ch"


@pytest.fixture
def load_bytes(tmp_path):
    def load_them(stored):
        (tmp_path / "file").unlink(missing_ok=True)  # ext4 syncs a file that is overwritten
        (tmp_path / "file").write_bytes(stored)
        return load(tmp_path / "file")

    return load_them


def test_version_1_opens_whole():
    hierarchy, graph = load(VERSION_1), digraph(SAMPLE, True)
    expected = {(s, t): cost for s in graph for t, cost in distances(graph, s).items() if s != t}
    assert hierarchy.matrix(graph) == expected
    for (start, end), cost in expected.items():
        assert_walks(hierarchy.path(start, end), set(arcs_of(SAMPLE, True)), start, end, cost)


@pytest.mark.parametrize("kind", KINDS)
def test_version_2_opens_whole(kind):
    """The files were written as `sample_world` describes, and are never regenerated."""
    hierarchy, world = load(ROOT / f"tests/data/sample-v2-{kind}.ch"), sample_world(kind)
    for seed in range(10):
        assert_all_answers(hierarchy, world, random.Random(seed))


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_version_3_opens_whole(kind):
    world = two_row_world(kind == "directed")
    split = ByDirection(world, random.Random(1))
    split.hierarchy = load(ROOT / f"tests/data/sample-v3-{kind}.ch")
    for seed in range(10):
        assert_all_answers(split, world, random.Random(seed))


def test_version_3_keeps_its_reverse_measure_and_its_habits():
    hierarchy = load(ROOT / "tests/data/sample-v3-habits.ch")
    assert_all_answers(hierarchy, climbing_world(), random.Random(1))
    assert hierarchy.with_costs({"gid": [6], "seconds": [9]}).cost(1, 3) == 9


def test_version_3_keeps_its_lines():
    hierarchy = load(ROOT / "tests/data/sample-v3-lines.ch")
    (leg,) = hierarchy.route([0.5, 2], [2.001, 2], frame=False)
    assert (leg.agg_cost, leg.edges) == (pytest.approx(1.5), [6, 7])
    (leg,) = hierarchy.route(1, 7, frame=False)
    assert leg.line == struct.pack("<BIII6d", 1, 2 | 1 << 29, 4326, 3, 0, 2, 1, 2, 2, 2)
    assert_all_answers(hierarchy, World(SAMPLE), random.Random(1))


def test_version_1_saves_as_version_2_and_asks_for_its_edges(tmp_path):
    load(VERSION_1).save(tmp_path / "file")
    assert load(tmp_path / "file").matrix(range(20)) == load(VERSION_1).matrix(range(20))
    assert_reach_and_nearest(load(VERSION_1), World(SAMPLE), random.Random(1))
    with pytest.raises(Error, match="format 1"):
        load(tmp_path / "file").path(-1, 7, points=[(1, 6, 0.5)])


def test_the_header_and_the_directory_are_as_documented(tmp_path):
    contraction_hierarchy(SAMPLE).save(tmp_path / "file")
    stored = (tmp_path / "file").read_bytes()
    magic, _, version, flags, vertices, arcs, edges, _, rest, count = struct.unpack_from(
        "<8sIHH6Q", stored
    )
    assert (magic, version, flags, vertices, edges, rest) == (
        b"PGCHIER\n",
        2,
        1,
        17,
        18,
        len(stored) - 64,
    )
    sizes = {
        name.rstrip(b"\0").decode(): size
        for name, size in struct.iter_unpack("<16sQ", stored[64 : 64 + 24 * count])
    }
    assert sizes == {
        "ids": 8 * 17, "edge_ids": 8 * 18, "edge_ends": 8 * 18, "edge_costs": 16 * 18, "labels": 0,
        "positions": 4 * 17, "bounds": 4 * 52, "heads": 4 * arcs, "costs": 8 * arcs, "halves": 8 * arcs,
    }  # fmt: skip
    assert rest == sum(24 + size + -size % 8 for size in sizes.values())
    assert stored == with_checksum(stored)


@pytest.mark.parametrize("file", ["sample-v1.ch", "sample-v2-plain.ch"])
def test_every_flipped_byte_and_every_cut_is_refused(load_bytes, file):
    stored = (ROOT / "tests/data" / file).read_bytes()
    for place in range(len(stored)):
        for damaged in (
            stored[:place],
            stored[:place] + bytes([stored[place] ^ 4]) + stored[place + 1 :],
        ):
            with pytest.raises(Error, match="Stored hierarchy"):
                load_bytes(damaged)


@pytest.mark.parametrize(
    ("fields", "named"), [(b"\3\0\1", "format version 3"), (b"\2\0\x21", "options 33")]
)
def test_a_later_version_or_option_is_named(load_bytes, fields, named):
    stored = VERSION_1.read_bytes()
    with pytest.raises(Error, match=named):
        load_bytes(with_checksum(stored[:12] + fields + stored[15:]))


@pytest.mark.parametrize("kind", ["version 1", "undirected", *KINDS])
def test_damage_under_a_matching_checksum_is_refused_or_harmless(kind, tmp_path, load_bytes):
    edges = town(6, (0.0, 1.0, 2.0))
    rules = [([1, 3], math.inf), ([3, 5, 7], 1), ([2, 1, 3, 4], 0)] if "turns" in kind else None
    world = World(edges, kind != "undirected", rules, 1, measures=[1] * len(edges))
    build(world, customizable="customizable" in kind).save(tmp_path / "good")
    stored, rng = (
        (VERSION_1 if kind == "version 1" else tmp_path / "good").read_bytes(),
        random.Random(1),
    )
    causes, opened = set(), 0
    for _ in range(3000 * EFFORT):
        try:
            hierarchy = load_bytes(mutate(stored, rng))
        except Error as error:
            causes.add(re.sub(r"\d+", "", error.message))
            continue
        opened += 1
        some = rng.sample(range(36), 5)
        for (start, end), cost in hierarchy.matrix(some).items():
            path = hierarchy.path(start, end)
            assert (path[0].node, path[-1].node) == (start, end)
            assert path[-1].agg_cost <= cost * (1 + 1e-9)
        hierarchy.reach(some, reverse=True), hierarchy.nearest(some, range(36))
        with suppress(Error):
            hierarchy.measure_matrix([-1, *some], points=[(1, 3, 0.5)])
        with suppress(Error), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            hierarchy.flaws(frame=False), hierarchy.alternatives(*some[:2], 4, 3, frame=False)
            hierarchy.loads(starts=some), hierarchy.loads([some[:2]])
            hierarchy.equilibrium(None, [(3, 1)], max_iterations=3, starts=some)
        with suppress(Error):
            hierarchy.update({3: 5.0})
    assert opened > 0
    assert len(causes) >= (8 if kind == "customizable" else 10)


@pytest.mark.parametrize("kind", ["directed", "undirected", "habits"])
def test_damage_to_version_3_is_refused_or_harmless(kind, load_bytes):
    stored, rng = (ROOT / f"tests/data/sample-v3-{kind}.ch").read_bytes(), random.Random(1)
    causes, answered = set(), 0
    for _ in range(2000 * EFFORT):
        try:
            hierarchy = load_bytes(mutate(stored, rng))
            points = [(pid, rng.randint(1, 18), 0.5, "r") for pid in (1, 2)]
            hierarchy.measure_matrix([-1, -2, 1, 9], points=points, driving_side="r")
            hierarchy.path(-1, -2, points=points, details=True), hierarchy.reach(7, reverse=True)
            answered += 1
            hierarchy.update({rng.randint(1, 18): 5.0})
        except Error as error:
            causes.add(error.message)
    assert answered > 20
    assert any(("reading options" if kind == "habits" else "opposite") in cause for cause in causes)


def test_an_update_block_with_a_matching_checksum_is_checked(tmp_path, load_bytes):
    contraction_hierarchy(SAMPLE, customizable=True).save(tmp_path / "file")
    stored = (tmp_path / "file").read_bytes()

    def with_block(edge, cost):
        rest = stored[8:12] + struct.pack("<IIddi", 0, 1, cost, cost, edge)
        return load_bytes(stored + struct.pack("<I", zlib.crc32(rest)) + rest)

    assert with_block(5, 7).cost(1, 3) == 7
    for edge, cost in (18, 1), (-1, 1), (5, math.nan):
        with pytest.raises(DamagedError, match="an update"):
            with_block(edge, cost)


def test_shortcuts_that_double_at_each_level_end_in_an_error(load_bytes):
    assert load_bytes(doubling_hierarchy(4)).cost(2, 3) == 0
    hierarchy = load_bytes(doubling_hierarchy(80))
    with pytest.raises(DamagedError, match="far more steps"):
        hierarchy.path(78, 79)
