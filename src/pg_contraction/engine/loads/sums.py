"""The loads of a hierarchy's arcs, and how they come down to the edges."""

from cython import cast, double
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.loads.sums import BLOCK_BITS
from cython.cimports.pg_contraction.engine.runtime import (
    Job,
    Kernel,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class LoadSums(Kernel):
    """Holds sums by key: 2 * arc + side, the ways, their unused parts, and the cost of all trips.

    A trip from or to a point leaves a part of its way *unused*. Blocks that were never added to are
    never read, so a few trips take little time, and few pages, on a large network.
    """

    def __init__(self, graph: SearchGraph, job: Job, *, has_points: bool) -> None:
        Kernel.__init__(self, job)
        self.graph, self.first_way = graph, 2 * graph.arc_count
        self.first_unused = self.first_way + 2 * graph.road.edge_count
        self.total_cost = self.first_unused + (2 * graph.road.edge_count if has_points else 0)
        self.count = ((self.total_cost >> BLOCK_BITS) + 1) << BLOCK_BITS
        self.values, self.is_used = self.doubles(self.count), self.flags(self.count >> BLOCK_BITS)

    def clear(self) -> int32:
        for block in range(self.count >> BLOCK_BITS):
            if self.is_used[block]:
                memset(self.values + (block << BLOCK_BITS), 0, 8 << BLOCK_BITS)
                self.is_used[block] = False
            self.job.tick(4)
        return 0

    def unpack(self) -> int32:
        """Unpacks each loaded arc once. Its halves lie below it, so the arcs go from the top."""
        arc: int64 = self.graph.arc_count - 1
        while arc >= 0:
            if not self.is_used[2 * arc >> BLOCK_BITS]:
                arc = (2 * arc >> BLOCK_BITS << BLOCK_BITS) // 2
            elif self.values[2 * arc + OUT] + self.values[2 * arc + IN] > 0:
                self.unpack_arc(arc)
            arc -= 1
            self.job.tick(1)
        return 0

    def unpack_arc(self, arc: int32) -> int32:
        for side in range(2):
            load: double = self.values[2 * cast(int64, arc) + side]
            if load == 0:
                continue
            halves = self.graph.halves_of(arc, side)
            if halves.upper == 0:
                self.add(self.first_way + halves.lower, load)
            else:
                self.add(2 * cast(int64, halves.lower) + (side ^ 1), load)
                self.add(2 * cast(int64, halves.upper - 1) + side, load)
        return self.job.tick(4)
