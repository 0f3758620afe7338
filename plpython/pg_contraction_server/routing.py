"""The functions that put questions to a stored hierarchy."""

import math
from array import array

from pg_contraction.engine.routing import Pairs
from pg_contraction.engine.runtime import Job
from pg_contraction_server import arrays
from pg_contraction_server.asking import mention_points, open_asked
from pg_contraction_server.opened import OpenHierarchy
from pg_contraction_server.replies import Work
from pg_contraction_server.runs import pack_by_start, pack_one_path
from pg_contraction_server.settings import SMALL_JOB, Settings

# These need no more than one pair does, and can do without the settings.
FEW_COMBINATIONS = 4


def one_cost(name: str, start: int, end: int) -> Work:
    """Without the columns and arrays of `totals`, which take longer than the search."""
    opened = open_asked(name)
    total = opened.router.cost(start, end, SMALL_JOB, opened.points)
    if total == math.inf:
        mention_points(opened, SMALL_JOB, array("q", (start, end)))
    yield {"agg_cost": total if total < math.inf else None}


def paths(name: str, starts: bytes, ends: bytes, details: bool) -> Work:
    opened, pairs = _open_with_pairs(name, starts, ends)
    is_one_pair = len(starts) == len(ends) == 8
    for batch in opened.batches(opened.router.path_rows(pairs, opened.points, details)):
        if is_one_pair:
            yield pack_one_path(batch, starts, ends)
            continue
        is_first_path = arrays.numbers(batch["seq"])[-1] == arrays.numbers(batch["path_seq"])[-1]
        yield from pack_by_start(batch, ("seq",) if is_first_path else ())


def totals(name: str, starts: bytes, ends: bytes, has_measure: bool) -> Work:
    opened, pairs = _open_with_pairs(name, starts, ends)
    for batch in opened.batches(opened.router.cost_rows(pairs, opened.points, has_measure)):
        yield from pack_by_start(batch)


def via(name: str, stops: bytes, is_strict: bool) -> Work:
    ids = arrays.ids(stops, "via_vids")
    opened, job = _open(name, ids)
    rows = opened.router.via_rows(ids, is_strict, job, opened.points)
    yield from map(arrays.pack, opened.batches(rows))


def reach(name: str, roots: bytes, distance: float, equicost: bool, reverse: bool) -> Work:
    ids = arrays.ids(roots, "root_vids")
    opened, job = _open(name, ids)
    rows = opened.router.reach_rows(ids, distance, equicost, reverse, job, opened.points)
    for batch in opened.batches(rows):
        yield from pack_by_start(batch)


def nearest(name: str, starts: bytes, ends: bytes, k: int, max_cost: float, reverse: bool) -> Work:
    ids = arrays.ids(starts, "start_vids"), arrays.ids(ends, "end_vids")
    opened, job = _open(name, *ids)
    rows = opened.router.nearest_rows(*ids, k, max_cost, reverse, job, opened.points)
    for batch in opened.batches(rows):
        yield arrays.pack(batch, ("rank",) if k == 1 else ())  # SQL fills in a rank of 1


def cost_array(name: str, starts: bytes, ends: bytes) -> Work:
    starts, ends = arrays.ids(starts, "start_vids"), arrays.ids(ends or starts, "end_vids")
    opened, job = _open(name, starts, ends)
    head = arrays.matrix_head(len(starts) // 8, len(ends) // 8)
    job.check_room(6 * len(starts) * len(ends) // 8)  # with the copies on the way
    yield {"costs": head + opened.router.totals(starts, ends, True, job, opened.points).costs}


def _open(
    name: str, *lists: bytes | memoryview, is_small: bool = False
) -> tuple[OpenHierarchy, Job]:
    opened, job = open_asked(name), SMALL_JOB if is_small else Settings().job()
    if not is_small or min(array("q", b"".join(lists))) < 0:
        mention_points(opened, job, *lists)
    return opened, job


def _open_with_pairs(name: str, starts: bytes, ends: bytes) -> tuple[OpenHierarchy, Pairs]:
    """Without `ends`, `starts` has combinations."""
    first: bytes | memoryview
    last: bytes | memoryview
    if ends:
        first, last = arrays.ids(starts, "of starts"), arrays.ids(ends, "of ends")
    else:
        first, last = arrays.split(starts, 2)
    is_small = len(first) == len(last) == 8 if ends else 0 < len(first) <= 8 * FEW_COMBINATIONS
    opened, job = _open(name, first, last, is_small=is_small)
    return opened, Pairs(job, first, last, bool(ends))
