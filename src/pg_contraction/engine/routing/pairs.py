"""The pairs that a query asks for: once each, by start and then by end."""

from cython import bint, declare, double
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Job,
    Kernel,
    View,
    column_of,
    distinct_ids,
    int32,
    sort_ids,
)

ROW_BYTES = declare(double, 24)


class Pairs:
    """The pairs of two int64 buffers: every start with every end or, if not a product, each with
    its own.
    """

    def __init__(
        self,
        job: Job,
        starts: object,
        ends: object,
        is_product: bint = True,
        keeps_order: bint = False,
    ) -> None:
        self.job = job
        self.is_product = is_product
        if is_product:
            self.starts, self.ends = distinct_ids(job, starts), distinct_ids(job, ends)
            job.require(ROW_BYTES * self.starts.count * self.ends.count)
            self.count = self.starts.count * self.ends.count
        elif keeps_order:
            self.starts, self.ends = column_of(job, starts), column_of(job, ends)
            self.count = min(self.starts.count, self.ends.count)
        else:
            self.starts, self.ends = Column(job), Column(job)
            self.keep_distinct(starts, ends)
            self.count = self.starts.count

    def keep_distinct(self, starts: object, ends: object) -> int32:
        start_view, end_view = View(starts, 8), View(ends, 8)
        count = start_view.count
        if end_view.count != count:
            raise ValueError("starts and ends differ in length")
        self.job.check_count(count, b"pairs")
        memory, scratch = Kernel(self.job), Buffer(self.job)
        keys = memory.int64s(count)
        order = memory.int32s(count)
        end_ids = end_view.int64s()
        for index in range(count):
            keys[index], order[index] = end_ids[index], index
            self.job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(count):
            keys[index] = start_view.int64s()[order[index]]
            self.job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(count):
            end = end_ids[order[index]]
            if index == 0 or keys[index] != keys[index - 1] or end != end_ids[order[index - 1]]:
                self.starts.put(keys[index])
                self.ends.put(end)
            self.job.tick(1)
        return 0
