"""The pairs that a query asks for: once each, by start and then by end."""

from typing import Any

import cython
from cython.cimports.pg_contraction.engine.columns import Column, distinct_ids
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel, View
from cython.cimports.pg_contraction.engine.sorting import sort_ids

ROW_BYTES = cython.declare(cython.double, 24)


class Pairs:
    """Two int64 buffers: every start with every end or, if not a product, each with its own."""

    def __init__(self, job: Job, starts: Any, ends: Any, is_product: cython.bint = True) -> None:
        self.job = job
        self.is_product = is_product
        if is_product:
            self.starts, self.ends = distinct_ids(job, starts), distinct_ids(job, ends)
            job.require(ROW_BYTES * self.starts.count * self.ends.count)
            self.count = self.starts.count * self.ends.count
        else:
            self.starts, self.ends = Column(job), Column(job)
            self.keep_distinct(starts, ends)
            self.count = self.starts.count

    def keep_distinct(self, starts: Any, ends: Any) -> cython.int:
        start_view, end_view = View(starts, 8), View(ends, 8)
        count = start_view.count
        if end_view.count != count:
            raise ValueError("starts and ends differ in length")
        self.job.check_count(count, b"pairs")
        memory, scratch = Kernel(self.job), Buffer(self.job)
        keys = cython.cast(cython.p_longlong, memory.allocate(count, 8))
        order = memory.ints(count)
        end_ids = cython.cast(cython.p_longlong, end_view.data)
        for index in range(count):
            keys[index], order[index] = end_ids[index], cython.cast(cython.int, index)
            self.job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(count):
            keys[index] = cython.cast(cython.p_longlong, start_view.data)[order[index]]
            self.job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(count):
            end = end_ids[order[index]]
            if index == 0 or keys[index] != keys[index - 1] or end != end_ids[order[index - 1]]:
                self.starts.put(keys[index])
                self.ends.put(end)
            self.job.tick(1)
        return 0

    def start(self, index: cython.longlong) -> cython.longlong:
        return self.starts.ints()[index // self.ends.count if self.is_product else index]

    def end(self, index: cython.longlong) -> cython.longlong:
        return self.ends.ints()[index % self.ends.count if self.is_product else index]
