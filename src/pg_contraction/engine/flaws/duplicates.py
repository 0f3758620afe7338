"""The sets of open edges that have the same ends and the same line."""

from cython import bint, nogil, pointer
from cython.cimports.pg_contraction.engine.flaws.connectivity import is_open
from cython.cimports.pg_contraction.engine.flaws.duplicates import BACKWARD, BOTH, FORWARD
from cython.cimports.pg_contraction.engine.flaws.flaw_rows import FlawRows
from cython.cimports.pg_contraction.engine.flaws.records import DUPLICATE
from cython.cimports.pg_contraction.engine.geometry.lines import fingerprint
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Kernel,
    int32,
    int64,
    scramble,
    sort_ids,
)


class Duplicates(Kernel):
    """Adds the duplicates to the rows. Only parallel edges can be such, so only they are hashed."""

    def __init__(self, rows: FlawRows) -> None:
        Kernel.__init__(self, rows.job)
        self.rows, self.road, self.lines = rows, rows.road, rows.lines
        self.originals = self.int32s(self.road.edge_count)
        memory, keys, scratch = Kernel(self.job), Column(self.job), Buffer(self.job)
        counts = memory.int32s(self.road.vertex_count)
        with nogil:
            for edge in range(self.road.edge_count):
                self.originals[edge] = edge
                self.job.tick(1)
            for vertex in range(self.road.vertex_count):
                self.list_parallel_edges(vertex, counts, keys)
        ways = memory.int32s(keys.count)
        with nogil:
            for index in range(keys.count):
                # An edge goes by the way with the lower key, however its row is turned.
                way: int32 = 2 * keys.int64s()[index]
                there, back = self.key_of(way), self.key_of(way + 1)
                keys.int64s()[index], ways[index] = min(there, back), way + (back < there)
                self.job.tick(self.lines.bounds[(way >> 1) + 1] - self.lines.bounds[way >> 1])
            sort_ids(keys.int64s(), ways, keys.count, scratch)
            first: int64 = 0
            for index in range(1, keys.count + 1):
                if index == keys.count or keys.int64s()[index] != keys.int64s()[first]:
                    self.add_alike(ways + first, index - first)
                    first = index

    def list_parallel_edges(self, vertex: int32, counts: pointer[int32], listed: Column) -> int32:
        """Lists the open edges from a vertex that share their other end, if that is no lower.

        `counts` has a zero for each vertex, before and after.
        """
        begin, end = self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]
        for index in range(begin, end):
            counts[self.road.head(self.road.ways[index])] += 1
        for index in range(begin, end):
            way = self.road.ways[index]
            head = self.road.head(way)
            if counts[head] > 1 and head >= vertex + (way & 1) and is_open(self.road, way >> 1):
                listed.put(way >> 1)
        for index in range(begin, end):
            counts[self.road.head(self.road.ways[index])] = 0
        return self.job.tick(1 + end - begin)

    def key_of(self, way: int32) -> int64:
        """Returns a hash of a way's ends and coordinates."""
        line = fingerprint(self.lines, way >> 1, from_the_end=way & 1)
        return scramble(scramble(line + self.road.tail(way)) + self.road.head(way))

    def add_alike(self, ways: pointer[int32], count: int64) -> int32:
        """Adds the duplicates among the ways of one line.

        If all are one-way, each direction is a set of its own, so that opposites are no flaw.
        """
        has_two_way: bint = False
        for index in range(count):
            self.originals[ways[index] >> 1] = ways[0] >> 1
            has_two_way |= self.directions_of(ways[index]) == BOTH
        for direction in range(1 if has_two_way else 2):
            wanted: int32 = BOTH if has_two_way else BACKWARD if direction else FORWARD
            for index in range(count):
                if self.directions_of(ways[index]) & wanted:
                    self.rows.members.put(ways[index] >> 1)
                self.job.tick(1)
            if self.rows.members.count > self.rows.first_member + 1:
                self.rows.add(DUPLICATE)
            self.rows.members.count = self.rows.first_member
        return 0

    def directions_of(self, way: int32) -> int32:
        return FORWARD * self.road.row_opens(way) | BACKWARD * self.road.row_opens(way ^ 1)
