"""Batches of fixes, and how they are cut into whole traces for the threads."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pg_contraction.engine.geometry import PLACE
from pg_contraction.engine.runtime import Job

SIZES = 8, 8, PLACE.size, 8
FIXES_IN_A_SHARE, SHARES_FOR_EACH_THREAD = 2048, 8


class Fixes(NamedTuple):
    """Fixes by ascending trace, and in each in their order, as bytes.

    Trace ids and row numbers are int64, and accuracies are float64. A trace may go on in the next
    batch.
    """

    trace_ids: memoryview
    seqs: memoryview
    places: memoryview
    accuracies: memoryview

    @property
    def size(self) -> int:
        return len(self.seqs) // 8

    def part(self, begin: int, end: int) -> "Fixes":
        return Fixes(*(one[n * begin : n * end] for one, n in zip(self, SIZES, strict=True)))


def in_rounds(batches: Iterable[Fixes], job: Job) -> Iterator[list[Fixes]]:
    """Gives lists of shares that keep all threads busy for a while, and hold no more than that."""
    shares: list[Fixes] = []
    enough = job.threads * SHARES_FOR_EACH_THREAD * FIXES_IN_A_SHARE
    for share in _shares(batches, job):
        shares.append(share)
        if len(shares) >= job.threads and sum(one.size for one in shares) >= enough:
            yield shares
            shares = []
    if shares:
        yield shares


def _shares(batches: Iterable[Fixes], job: Job) -> Iterator[Fixes]:
    """Gives whole traces: as many at a time as it takes to fill a share."""
    held: list[Fixes] = []
    count = 0
    for batch in batches:
        ids, begin = batch.trace_ids.cast("q"), 0
        while begin < len(ids):
            filling = min(begin + FIXES_IN_A_SHARE - count, len(ids)) - 1
            last_id = ids[filling] if filling >= begin else held[-1].trace_ids.cast("q")[-1]
            end = bisect_right(ids, last_id, begin)
            held += [batch.part(begin, end)] * (end > begin)
            count, begin = count + end - begin, end
            job.check_room(2 * sum(SIZES) * count)
            if end < len(ids):
                share, held, count = _joined(held), [], 0
                yield share
    if held:
        yield _joined(held)


def _joined(parts: list[Fixes]) -> Fixes:
    return Fixes(*(memoryview(b"".join(column)) for column in zip(*parts, strict=True)))
