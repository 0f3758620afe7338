"""The paths for a list of pairs, on several threads where they are many.

Threads work only while the caller waits for a batch, so a half-read result races with no update.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from pg_contraction.engine.routing import PATH_ROW_BYTES, Pairs, PathRows, Query
from pg_contraction.engine.runtime import Rows
from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import Ids
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions.question import Question, Vertices

PAIRS_FOR_EACH_THREAD = 100
# A thread's share of a round follows the length of the paths so far.
FIRST_SHARE, ROWS_IN_A_SHARE, LARGEST_SHARE = 16, 60_000, 1000


def paths(
    question: Question, starts: Vertices, ends: Vertices, details: bool
) -> Callable[[], Iterator[Batch]]:
    """Returns a function that gives the batches, since they may be read again, on any thread."""
    if details:
        question.check_details(PythonReceiver(*question.index.names))
    start_ids, end_ids = question.ids(starts, "starts"), question.ids(ends, "ends")
    if len(start_ids) != len(end_ids):
        raise InputError("The starts and the ends differ in length")
    return lambda: map(question.name, _batches(question, start_ids, end_ids, details))


def _batches(question: Question, starts: Ids, ends: Ids, details: bool) -> Iterator[Batch]:
    index = question.index

    def rows(share: slice) -> Rows:
        query = Query(index.router, index.limits.job(), question.points)  # this thread's router
        pairs = Pairs(
            query.job, starts[share].data, ends[share].data, is_product=False, keeps_order=True
        )
        return PathRows(query, pairs, details=details)

    def whole(share: slice) -> list[Batch]:
        return list(batches_of(rows(share)))

    threads = min(index.limits.threads, len(starts) // PAIRS_FOR_EACH_THREAD)
    if threads < 2:
        yield from batches_of(rows(slice(None)))
        return
    job, taken, row_count, size = index.limits.job(), 0, 0, FIRST_SHARE
    with ThreadPoolExecutor(threads - 1) as pool:
        while taken < len(starts):
            own, *others = (slice(taken + n * size, taken + (n + 1) * size) for n in range(threads))
            helped = pool.map(whole, others)
            for batches in [whole(own), *helped]:
                before = row_count
                for batch in batches:
                    row_count += len(batch["seq"])
                    job.check_room(PATH_ROW_BYTES * row_count)
                    yield batch | {"seq": batch["seq"] + before}
            taken += threads * size
            size = min(1 + ROWS_IN_A_SHARE * taken // (1 + row_count), 4 * size, LARGEST_SHARE)
