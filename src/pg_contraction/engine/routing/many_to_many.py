"""Many-to-many distances: ends leave notes at the vertices above them, and starts read them."""

from cython import nogil
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph import IN, OUT
from cython.cimports.pg_contraction.engine.routing.upward_search import UpwardSearch
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Kernel,
    find_id,
    int32,
    int64,
    sort_ids,
)


class ManyToMany(Kernel):
    def __init__(self, search: UpwardSearch, end_ids: Column) -> None:
        Kernel.__init__(self, end_ids.job)
        self.search = search
        self.end_count = end_ids.count
        self.job.check_count(end_ids.count, b"vertices")
        self.job.begin("searching from the ends", end_ids.count)
        self.row = self.doubles(end_ids.count)
        positions, ends, distances = Column(self.job), Column(self.job), Column(self.job, True)
        with nogil:
            for end in range(end_ids.count):
                position = search.index.position_of(end_ids.int64s()[end])
                self.job.advance(1)
                if position == NONE:
                    continue
                search.run(IN, position, self.job)
                for index in range(search.reached_count[IN]):
                    positions.put(search.reached[IN][index].vertex)
                    distances.put_float(search.reached[IN][index].key)
                    ends.put(end)
        count = positions.count
        self.job.check_count(count, b"search results")
        memory, scratch = Kernel(self.job), Buffer(self.job)
        order = memory.int32s(count)
        self.ends = self.int32s(count)
        self.distances = self.doubles(count)
        self.positions, self.bounds = Column(self.job), Column(self.job)
        with nogil:
            for note in range(count):
                order[note] = note
                self.job.tick(1)
            sort_ids(positions.int64s(), order, count, scratch)
            for note in range(count):
                if note == 0 or positions.int64s()[note] != positions.int64s()[note - 1]:
                    self.positions.put(positions.int64s()[note])
                    self.bounds.put(note)
                self.ends[note] = ends.int64s()[order[note]]
                self.distances[note] = distances.doubles()[order[note]]
                self.job.tick(1)
            self.bounds.put(count)

    def fill_row(self, start_id: int64) -> int32:
        """Sets `row` to the distances from a start to all ends."""
        row, ends, distances = self.row, self.ends, self.distances
        for end in range(self.end_count):
            row[end] = INFINITY
        position = self.search.index.position_of(start_id)
        if position == NONE:
            return 0
        self.search.run(OUT, position, self.job)
        for index in range(self.search.reached_count[OUT]):
            reached = self.search.reached[OUT][index]
            bucket = find_id(self.positions.int64s(), self.positions.count, reached.vertex)
            if bucket == NONE:
                continue
            first, last = self.bounds.int64s()[bucket], self.bounds.int64s()[bucket + 1]
            for note in range(first, last):
                row[ends[note]] = min(row[ends[note]], reached.key + distances[note])
            self.job.tick(last - first)
        return 0
