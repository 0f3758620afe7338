"""The fewest vertices that part a cell's sources from its sinks, by a maximum flow.

Each vertex carries one unit, and has a *feeder*: the vertex that the unit comes from, or itself
while it is free. A search that enters a vertex goes on from its feeder, which is through a free one
or else back along the flow. So a new path hands each feeder on to the next vertex that it entered.
"""

from cython import address, declare, sizeof, void
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton
from cython.cimports.pg_contraction.engine.customizable.vertex_cut import (
    CUT,
    SINK,
    SOURCE,
    Visit,
    enter,
)
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, ThreadPool, int32, int64

OUTSIDE = declare(int32, -2)  # what feeds a source


class VertexCut(Kernel):
    """Finds a minimum vertex cut of a cell, by maximum flow.

    Its owner fills in the cell: `count`, `bounds`, `neighbours` and `roles`.
    """

    def __init__(self, skeleton: Skeleton, pool: ThreadPool, worker: int32) -> None:
        Kernel.__init__(self, skeleton.job)
        most: int64 = skeleton.count
        self.pool, self.worker = pool, worker
        self.bounds = self.int64s(most + 1)
        self.neighbours = self.int32s(skeleton.bounds[most] + 1)
        self.roles, self.is_spent = self.flags(most), self.flags(most)
        self.is_source, self.is_seen = self.flags(most), self.flags(most)
        self.feeders = self.int32s(most)
        self.allocate(address(self.visits), most + 1, sizeof(Visit))

    def find(self, most: int32) -> int32:
        """Gives them the role CUT and returns their number, or NONE if it exceeds `most`."""
        self.start_count = self.source_side = 0
        for vertex in range(self.count):
            if self.must_stop(vertex):
                return NONE
            self.feeders[vertex], self.is_source[vertex] = vertex, self.roles[vertex] == SOURCE
            if self.is_source[vertex]:
                self.add_source(vertex)
        flow: int32 = 0
        paths: int32 = 1
        while paths > 0:
            paths = self.search()
            flow += paths
            if flow > most or self.pool.must_stop(self.worker, self.visit_count):
                return NONE
        # The cut is what the last search entered, and could not go on from.
        for index in range(self.visit_count):
            self.roles[self.visits[index].vertex] = CUT
        for index in range(self.visit_count):
            feeder = self.feeders[self.visits[index].vertex]
            if feeder != OUTSIDE:
                self.roles[feeder] = SOURCE
                self.source_side += 1
        return flow

    def add_source(self, vertex: int32) -> void:
        """Makes a vertex a source.

        A path can start at its last source, so those inside play no part.
        """
        for index in range(self.bounds[vertex], self.bounds[vertex + 1]):
            if self.roles[self.neighbours[index]] != SOURCE:
                start = self.visits + self.start_count
                start.vertex, start.origin, start.before = vertex, self.start_count, NONE
                self.start_count += 1
                return
        self.source_side += 1

    def search(self) -> int32:
        """Grows a tree from each source at once, and sends a unit along each that finds a sink."""
        visits, is_seen, neighbours = self.visits, self.is_seen, self.neighbours
        bounds, feeders, is_spent, roles = self.bounds, self.feeders, self.is_spent, self.roles
        memcpy(is_seen, self.is_source, self.count)
        for index in range(self.start_count):
            is_spent[index] = feeders[visits[index].vertex] == OUTSIDE
        size: int64 = self.start_count
        paths: int32 = 0
        visit = declare(Visit)
        visit.before = NONE
        while visit.before + 1 < size and not self.must_stop(visit.before + 1):
            visit.before += 1
            visit.origin = visits[visit.before].origin
            if is_spent[visit.origin]:
                continue
            feeder = feeders[visits[visit.before].vertex]
            if roles[feeder] == SINK:
                self.augment(visit.before)
                is_spent[visit.origin] = True
                paths += 1
                continue
            # Most have up to four neighbours. Repeating the last beats a mispredicted exit.
            first, last = bounds[feeder], bounds[feeder + 1] - 1
            visit.vertex = feeder
            size = enter(visits, size, visit, is_seen)
            for index in range(first, last + 1, 4):
                for step in range(4):
                    visit.vertex = neighbours[min(index + step, last)]
                    size = enter(visits, size, visit, is_seen)
        self.visit_count = size
        return paths

    def augment(self, index: int32) -> void:
        while index != NONE:
            visit = self.visits[index]
            index = visit.before
            self.feeders[visit.vertex] = (
                OUTSIDE if index == NONE else self.feeders[self.visits[index].vertex]
            )
