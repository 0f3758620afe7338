"""Sends a start or an end that many rows share as one value, and not as a column.

The server keeps a question's batches, in a file if they are many, and unpacking a column takes most
of its time. So this is what makes a route or a matrix fast.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from pg_contraction.engine.runtime import Batch
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Reply

# One more reply costs about as much as a column of this many rows.
SHORTEST_RUN = 400


def pack_by_start(batch: Batch, left_out: tuple[str, ...] = ()) -> Iterator[Reply]:
    """Packs a batch whose rows come by start.

    Where the starts are few, each gets a reply of its own.
    """
    starts = arrays.numbers(batch["start_vid"])
    ends = arrays.numbers(batch["end_vid"]) if "end_vid" in batch else None
    for first, after in pairwise(_bounds(starts)):
        shared: Reply = {}
        omitted = left_out
        if starts[first] == starts[after - 1]:
            shared["only_start"], omitted = starts[first], (*omitted, "start_vid")
        if ends is not None and _are_all_equal(ends[first:after]):
            shared["only_end"], omitted = ends[first], (*omitted, "end_vid")
        yield arrays.pack(batch, omitted, slice(8 * first, 8 * after)) | shared


def pack_one_path(batch: Batch, start: bytes, end: bytes) -> Reply:
    """Packs the rows of one path without their start and end.

    The ends are as `int8send` gives them. Finding them in the rows takes a tenth of a route.
    """
    reply = arrays.pack(batch, ("seq", "start_vid", "end_vid"))
    reply["only_start"] = int.from_bytes(start, "big", signed=True)
    reply["only_end"] = int.from_bytes(end, "big", signed=True)
    return reply


def _bounds(starts: memoryview) -> list[int]:
    bounds, count = [0], len(starts)
    while starts[bounds[-1]] != starts[-1]:
        if len(bounds) > count // SHORTEST_RUN:
            return [0, count]
        bounds.append(bisect_right(starts, starts[bounds[-1]], bounds[-1]))
    return [*bounds, count]


def _are_all_equal(ids: memoryview) -> bool:
    return ids[0] == ids[-1] and ids.tobytes() == ids[:1].tobytes() * len(ids)
