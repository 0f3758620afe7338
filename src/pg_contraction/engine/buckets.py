"""Many-to-many distances: ends leave notes at the vertices above them, and starts read them."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.climber import Climber
from cython.cimports.pg_contraction.engine.columns import Column
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel
from cython.cimports.pg_contraction.engine.records import IN, OUT
from cython.cimports.pg_contraction.engine.sorting import find_id, sort_ids


class Buckets(Kernel):
    def __init__(self, climber: Climber, end_ids: Column) -> None:
        Kernel.__init__(self, end_ids.job)
        self.climber = climber
        self.end_count = end_ids.count
        self.job.check_count(end_ids.count, b"vertices")
        self.job.begin("searching from the ends", end_ids.count)
        self.row = cython.cast(cython.p_double, self.allocate(end_ids.count, 8))
        positions, ends, distances = Column(self.job), Column(self.job), Column(self.job, True)
        with cython.nogil:
            for end in range(end_ids.count):
                position = climber.index.position_of(end_ids.ints()[end])
                self.job.advance(1)
                if position == NONE:
                    continue
                climber.climb(IN, position, self.job)
                for index in range(climber.reached_count[IN]):
                    positions.put(climber.reached[IN][index].vertex)
                    distances.put_float(climber.reached[IN][index].key)
                    ends.put(end)
        count = positions.count
        self.job.check_count(count, b"search results")
        memory, scratch = Kernel(self.job), Buffer(self.job)
        order = memory.ints(count)
        self.ends = self.ints(count)
        self.distances = cython.cast(cython.p_double, self.allocate(count, 8))
        self.positions, self.bounds = Column(self.job), Column(self.job)
        with cython.nogil:
            for note in range(count):
                order[note] = cython.cast(cython.int, note)
                self.job.tick(1)
            sort_ids(positions.ints(), order, count, scratch)
            for note in range(count):
                if note == 0 or positions.ints()[note] != positions.ints()[note - 1]:
                    self.positions.put(positions.ints()[note])
                    self.bounds.put(note)
                self.ends[note] = cython.cast(cython.int, ends.ints()[order[note]])
                self.distances[note] = cython.cast(cython.p_double, distances.data)[order[note]]
                self.job.tick(1)
            self.bounds.put(count)

    def fill_row(self, start_id: cython.longlong) -> cython.int:
        """Sets `row` to the distances from a start to all ends."""
        row, ends, distances = self.row, self.ends, self.distances
        for end in range(self.end_count):
            row[end] = INFINITY
        position = self.climber.index.position_of(start_id)
        if position == NONE:
            return 0
        self.climber.climb(OUT, position, self.job)
        for index in range(self.climber.reached_count[OUT]):
            reached = self.climber.reached[OUT][index]
            bucket = find_id(self.positions.ints(), self.positions.count, reached.vertex)
            if bucket == NONE:
                continue
            first, last = self.bounds.ints()[bucket], self.bounds.ints()[bucket + 1]
            for note in range(first, last):
                row[ends[note]] = min(row[ends[note]], reached.key + distances[note])
            self.job.tick(last - first)
        return 0
