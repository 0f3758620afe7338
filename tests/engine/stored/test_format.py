import random
import struct

import pytest

from pg_contraction import DamagedError, Error, contraction_hierarchy, load
from support.graphs import EFFORT, SAMPLE, town
from support.oracles import arcs_of, assert_walks, digraph, distances
from support.stored import doubling_hierarchy, mutate, with_checksum
from tools.throwaway import ROOT

# Written by the first release. It must open in every later one, so it is never regenerated.
VERSION_1 = ROOT / "tests/data/sample-v1.ch"


@pytest.fixture
def load_bytes(tmp_path):
    def load_them(stored):
        (tmp_path / "file").write_bytes(stored)
        return load(tmp_path / "file")

    return load_them


def test_version_1_opens_whole():
    hierarchy, graph = load(VERSION_1), digraph(SAMPLE, True)
    expected = {(s, t): cost for s in graph for t, cost in distances(graph, s).items() if s != t}
    assert hierarchy.matrix(graph) == expected
    for (start, end), cost in expected.items():
        assert_walks(hierarchy.path(start, end), set(arcs_of(SAMPLE, True)), start, end, cost)


def test_the_header_is_as_documented(tmp_path):
    contraction_hierarchy(SAMPLE).save(tmp_path / "file")
    stored = (tmp_path / "file").read_bytes()
    magic, _, version, directed, vertices, arcs, edges = struct.unpack_from("<8sIHHQQQ", stored)
    assert (magic, version, directed, vertices, edges) == (b"PGCHIER\n", 1, 1, 17, 18)
    assert len(stored) == 64 + 28 * arcs + 28 * vertices + 4
    assert stored == with_checksum(stored)


def test_every_flipped_byte_and_every_cut_is_refused(load_bytes):
    stored = VERSION_1.read_bytes()
    for place in range(len(stored)):
        for damaged in (
            stored[:place],
            stored[:place] + bytes([stored[place] ^ 4]) + stored[place + 1 :],
        ):
            with pytest.raises(Error, match="Stored hierarchy"):
                load_bytes(damaged)


def test_a_later_version_is_named(load_bytes):
    stored = VERSION_1.read_bytes()
    with pytest.raises(Error, match="format version 2"):
        load_bytes(with_checksum(stored[:12] + b"\2" + stored[13:]))


@pytest.mark.parametrize("directed", [True, False])
def test_damage_under_a_matching_checksum_is_refused_or_harmless(directed, tmp_path, load_bytes):
    contraction_hierarchy(town(6, (0.0, 1.0, 2.0)), directed).save(tmp_path / "good")
    stored, rng = (tmp_path / "good").read_bytes(), random.Random(1)
    causes, opened = set(), 0
    for _ in range(3000 * EFFORT):
        try:
            hierarchy = load_bytes(mutate(stored, rng))
        except Error as error:
            causes.add(error.message)
            continue
        opened += 1
        for (start, end), cost in hierarchy.matrix(rng.sample(range(36), 5)).items():
            path = hierarchy.path(start, end)
            assert (path[0].node, path[-1].node) == (start, end)
            assert path[-1].agg_cost <= cost * (1 + 1e-9)
    assert opened > 0
    assert len(causes) >= 10


def test_shortcuts_that_double_at_each_level_end_in_an_error(load_bytes):
    assert load_bytes(doubling_hierarchy(4)).cost(2, 3) == 0
    hierarchy = load_bytes(doubling_hierarchy(80))
    with pytest.raises(DamagedError, match="far more steps"):
        hierarchy.path(78, 79)
