"""The functions that put questions to a stored hierarchy."""

import math

from pg_contraction.engine.routing import Pairs, PointColumns
from pg_contraction.engine.runtime import Job
from pg_contraction_server import arrays
from pg_contraction_server.replies import Work
from pg_contraction_server.routers import open_hierarchy
from pg_contraction_server.settings import Reporter, Settings

# One pair needs less memory than the hierarchy, and less time than reading the settings.
ONE_PAIR = Job(progress=Reporter(False))
COSTS, MEASURES, PATHS, DETAILS = range(4)


def one_cost(name: str, start: int, end: int) -> Work:
    """Without the columns and arrays of `route`, which take longer than the search."""
    total = open_hierarchy(name).router.cost(start, end, ONE_PAIR)
    yield [total] if total < math.inf else []


def route(
    name: str, starts: bytes, ends: bytes, points: bytes, driving_side: str, answer: int
) -> Work:
    """Without `ends`, `starts` has combinations. `points` is empty, or a byte and columns."""
    is_product = len(ends) > 0
    first: bytes | memoryview
    last: bytes | memoryview
    if is_product:
        first, last = arrays.ids(starts, "of starts"), arrays.ids(ends, "of ends")
    else:
        first, last = arrays.split(starts, 2)
    located = None
    if points:
        pids, edge_ids, fractions, sides = arrays.split(points[1:], 4)
        located = PointColumns(pids, edge_ids, fractions, sides, driving_side)
    opened = open_hierarchy(name)
    job = ONE_PAIR if len(first) == len(last) == 8 and len(points) < 10_000 else Settings().job()
    pairs = Pairs(job, first, last, is_product)
    if answer >= PATHS:
        yield from opened.batches(opened.router.path_rows(pairs, located, answer == DETAILS))
    else:
        yield from opened.batches(opened.router.cost_rows(pairs, located, answer == MEASURES))


def via(name: str, stops: bytes, is_strict: bool) -> Work:
    ids, opened = arrays.ids(stops, "via_vids"), open_hierarchy(name)
    yield from opened.batches(opened.router.via_rows(ids, is_strict, Settings().job()))


def reach(name: str, roots: bytes, distance: float, is_shared: bool, is_reversed: bool) -> Work:
    ids, opened = arrays.ids(roots, "root_vids"), open_hierarchy(name)
    yield from opened.batches(
        opened.router.reach_rows(ids, distance, is_shared, is_reversed, Settings().job())
    )


def nearest(
    name: str, starts: bytes, ends: bytes, k: int, max_cost: float, is_reversed: bool
) -> Work:
    ids = arrays.ids(starts, "start_vids"), arrays.ids(ends, "end_vids")
    opened = open_hierarchy(name)
    yield from opened.batches(
        opened.router.nearest_rows(*ids, k, max_cost, is_reversed, Settings().job())
    )


def cost_array(name: str, starts: bytes, ends: bytes) -> Work:
    starts, ends = arrays.ids(starts, "start_vids"), arrays.ids(ends or starts, "end_vids")
    opened, job = open_hierarchy(name), Settings().job()
    head = arrays.matrix_head(len(starts) // 8, len(ends) // 8)
    job.check_room(len(starts) * len(ends) // 2)  # with the copies on the way
    yield [head + opened.router.totals(starts, ends, True, job).costs]
