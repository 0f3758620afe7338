"""One side of a list of pairs, by id."""

from cython import nogil
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Job,
    Kernel,
    column_of,
    sort_ids,
)


class GroupedIds(Kernel):
    """One side of a list of pairs, grouped by id.

    `ids` are distinct. Number i is in `pairs[bounds[i]]` up to `pairs[bounds[i + 1]]`.
    """

    def __init__(self, job: Job, ids: object) -> None:
        Kernel.__init__(self, job)
        column = column_of(job, ids)
        keys, count, scratch = column.int64s(), column.count, Buffer(job)
        self.pair_count = count
        self.pairs = self.int32s(count)
        self.ids = Column(job)
        with nogil:
            for pair in range(count):
                self.pairs[pair] = pair
                job.tick(1)
            sort_ids(keys, self.pairs, count, scratch)
        scratch = Buffer(job, 4 * count + 4)
        with nogil:
            for index in range(count):
                if index == 0 or keys[index] != keys[index - 1]:
                    scratch.int32s()[self.ids.count] = index
                    self.ids.put(keys[index])
                job.tick(1)
        scratch.int32s()[self.ids.count] = count
        self.buffers.append(scratch)
        self.bounds = scratch.int32s()

    def numbers(self) -> Buffer:
        """Returns an int32 for each pair: its id's index in `ids`."""
        numbers = Buffer(self.job, 4 * self.pair_count)
        with nogil:
            for number in range(self.ids.count):
                for index in range(self.bounds[number], self.bounds[number + 1]):
                    numbers.int32s()[self.pairs[index]] = number
                    self.job.tick(4)
        return numbers
