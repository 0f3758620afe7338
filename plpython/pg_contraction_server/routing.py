"""The functions that put questions to a stored hierarchy."""

import math

from pg_contraction.engine.routing import Pairs, PointColumns, Points
from pg_contraction.engine.runtime import Job
from pg_contraction_server import arrays
from pg_contraction_server.replies import Work
from pg_contraction_server.routers import OpenHierarchy, open_hierarchy
from pg_contraction_server.runs import pack_by_start
from pg_contraction_server.settings import Reporter, Settings

# One pair needs less memory than the hierarchy, and less time than reading the settings.
ONE_PAIR = Job(progress=Reporter(False))


def one_cost(name: str, start: int, end: int) -> Work:
    """Without the columns and arrays of `totals`, which take longer than the search."""
    total = open_hierarchy(name).router.cost(start, end, ONE_PAIR)
    yield {"agg_cost": total if total < math.inf else None}


def paths(
    name: str, starts: bytes, ends: bytes, points: bytes, driving_side: str, details: bool
) -> Work:
    pairs, opened = _pairs(starts, ends, points), open_hierarchy(name)
    located = _points(opened, points, driving_side, pairs.job)
    for batch in opened.batches(opened.router.path_rows(pairs, located, details)):
        is_first_path = arrays.numbers(batch["seq"])[-1] == arrays.numbers(batch["path_seq"])[-1]
        yield from pack_by_start(batch, ("seq",) if is_first_path else ())


def totals(
    name: str, starts: bytes, ends: bytes, points: bytes, driving_side: str, has_measure: bool
) -> Work:
    pairs, opened = _pairs(starts, ends, points), open_hierarchy(name)
    located = _points(opened, points, driving_side, pairs.job)
    rows = opened.router.cost_rows(pairs, located, has_measure)
    for batch in opened.batches(rows):
        yield from pack_by_start(batch)


def via(name: str, stops: bytes, is_strict: bool) -> Work:
    ids, opened = arrays.ids(stops, "via_vids"), open_hierarchy(name)
    rows = opened.router.via_rows(ids, is_strict, Settings().job())
    yield from map(arrays.pack, opened.batches(rows))


def reach(name: str, roots: bytes, distance: float, is_shared: bool, is_reversed: bool) -> Work:
    ids, opened = arrays.ids(roots, "root_vids"), open_hierarchy(name)
    rows = opened.router.reach_rows(ids, distance, is_shared, is_reversed, Settings().job())
    for batch in opened.batches(rows):
        yield from pack_by_start(batch)


def nearest(
    name: str, starts: bytes, ends: bytes, k: int, max_cost: float, is_reversed: bool
) -> Work:
    ids = arrays.ids(starts, "start_vids"), arrays.ids(ends, "end_vids")
    opened = open_hierarchy(name)
    rows = opened.router.nearest_rows(*ids, k, max_cost, is_reversed, Settings().job())
    yield from map(arrays.pack, opened.batches(rows))


def cost_array(name: str, starts: bytes, ends: bytes) -> Work:
    starts, ends = arrays.ids(starts, "start_vids"), arrays.ids(ends or starts, "end_vids")
    opened, job = open_hierarchy(name), Settings().job()
    head = arrays.matrix_head(len(starts) // 8, len(ends) // 8)
    job.check_room(6 * len(starts) * len(ends) // 8)  # with the copies on the way
    yield {"costs": head + opened.router.totals(starts, ends, True, job).costs}


def _pairs(starts: bytes, ends: bytes, points: bytes) -> Pairs:
    """Without `ends`, `starts` has combinations."""
    first: bytes | memoryview
    last: bytes | memoryview
    if ends:
        first, last = arrays.ids(starts, "of starts"), arrays.ids(ends, "of ends")
    else:
        first, last = arrays.split(starts, 2)
    job = ONE_PAIR if len(first) == len(last) == 8 and len(points) < 10_000 else Settings().job()
    return Pairs(job, first, last, bool(ends))


def _points(opened: OpenHierarchy, points: bytes, driving_side: str, job: Job) -> Points | None:
    if not points:
        return None
    pids, edge_ids, fractions, sides = arrays.split(points[1:], 4)
    from pg_contraction_server.points import locate

    return locate(opened, PointColumns(pids, edge_ids, fractions, sides, driving_side), job)
