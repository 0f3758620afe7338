"""This build beside one for another processor, which make test-arm names."""

import os
import platform
import shlex
import sys

import pytest

from pg_contraction import Hierarchy
from support.databases import run
from support.graphs import town
from support.oracles import close_to, digraph, distances
from support.skips import NO_OTHER_PYTHON
from tools.throwaway import ROOT

EDGES = town(40, costs=(0.1, 0.7, 1.3, 2.9))
# Saves a hierarchy of each kind into a folder.
SAVING = """
import pathlib, sys
sys.path[:0] = sys.argv[2:]
from pg_contraction import contraction_hierarchy
from support.graphs import town
edges = town(40, costs=(0.1, 0.7, 1.3, 2.9))
columns = dict(zip(["id", "source", "target", "cost", "reverse_cost"], zip(*edges)))
corner = lambda v: f"{8 + v % 40 / 997} {49 + v // 40 / 991}"
columns["wkt"] = [f"SRID=4326;LINESTRING({corner(e[1])},{corner(e[2])})" for e in edges]
for name, options in {
    "plain": {},
    "customizable": {"customizable": True, "measure": "id"},
    "turns": {"restrictions": [([9000, 9001], 1.0)], "u_turn_cost": 0.5},
    "lines": {"geometry": "wkt"},
}.items():
    contraction_hierarchy(columns, **options).save(pathlib.Path(sys.argv[1], name))
"""
ASKING = """
import platform, sys
from pg_contraction import Hierarchy
print(platform.machine(), [Hierarchy.load(file).cost(100, 1599) for file in sys.argv[1:]])
"""


def test_the_files_are_the_same_bytes_and_move_both_ways(tmp_path):
    other = shlex.split(os.environ.get("PG_CONTRACTION_OTHER_PYTHON", ""))
    if not other:
        pytest.skip(NO_OTHER_PYTHON)
    for python, name in ([sys.executable], "ours"), (other, "theirs"):
        (tmp_path / name).mkdir()
        run([*python, "-c", SAVING, tmp_path / name, ROOT, ROOT / "tests"])
    ours, theirs = (sorted((tmp_path / name).iterdir()) for name in ("ours", "theirs"))
    assert len(ours) == 4
    assert [file.read_bytes() for file in ours] == [file.read_bytes() for file in theirs]
    costs = [Hierarchy.load(file).cost(100, 1599) for file in theirs]
    assert costs == close_to([distances(digraph(EDGES, True), 100)[1599]] * 4)
    machine, answers = run([*other, "-c", ASKING, *ours]).strip().split(" ", 1)
    assert (machine != platform.machine(), answers) == (True, str(costs))
