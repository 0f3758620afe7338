"""Splits one cell at a small separator. Each thread has a splitter of its own.

A cell is a range of the order. Edges have no coordinates, so hop distances from far-apart vertices
stand in for them. Along each of four directions, a flow cuts the first part from the last.
"""

from cython import bint, cast, declare, double, pointer, void
from cython.cimports.libc.limits import INT_MAX, INT_MIN
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.pg_contraction.engine.customizable.minimum_degree import (
    SMALL_CELL,
    order_by_degree,
)
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton
from cython.cimports.pg_contraction.engine.customizable.vertex_cut import (
    CUT,
    MIDDLE,
    SINK,
    SOURCE,
    VertexCut,
)
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    ThreadPool,
    int32,
    int64,
    uint32,
)

TERMINAL_SHARE = declare(double, 0.25)


class CellSplitter(Kernel):
    def __init__(self, skeleton: Skeleton, pool: ThreadPool, worker: int32) -> None:
        Kernel.__init__(self, skeleton.job)
        self.skeleton = skeleton
        self.cut = VertexCut(skeleton, pool, worker)
        self.axes[0], self.axes[1] = self.int32s(skeleton.count), self.int32s(skeleton.count)
        self.keys = self.int32s(skeleton.count)
        self.queue = self.int32s(2 * cast(int64, skeleton.count) + 2)
        self.best_roles = self.flags(skeleton.count)
        self.largest_separator = 0

    def split(self, begin: int32, end: int32, is_connected: bint) -> void:
        """Moves the separator to the end, and records the cells that remain in `cell_ends`.

        Once the pool halts, each step leaves off, and the next must not read what it left.
        """
        self.cell_ends[begin] = NONE
        if end - begin <= SMALL_CELL:
            order_by_degree(self.skeleton, self.order + begin, end - begin, self.keys)
        else:
            self.load(begin, end)
            memset(self.best_roles, MIDDLE, end - begin)
            if is_connected and not self.cut.pool.halted:
                self.find_separator()
            if not self.cut.pool.halted:
                self.regroup(begin)
        for rank in range(begin, end):
            if self.cut.must_stop(rank):
                return
            self.ranks[self.order[rank]] = rank

    def load(self, begin: int32, end: int32) -> void:
        """Copies the cell's own edges. Its other neighbours are in separators, and never move."""
        count: int64 = 0
        for rank in range(begin, end):
            node = self.order[rank]
            for index in range(self.skeleton.bounds[node], self.skeleton.bounds[node + 1]):
                other = self.ranks[self.skeleton.neighbours[index]]
                self.cut.neighbours[count] = other - begin
                count += cast(uint32, other - begin) < cast(uint32, end - begin)
            self.cut.bounds[rank - begin + 1] = count
            if self.cut.must_stop(rank):
                return
        self.cut.count = end - begin

    def find_separator(self) -> void:
        """Finds the separator that has the fewest vertices for the pairs that it parts."""
        self.lay_axes()
        count: double = self.cut.count
        best: double = INFINITY
        size: int32 = 0
        for direction in range(4):
            across = direction if direction < 2 else 2 * direction - 5
            if self.cut.pool.halted or not self.choose_terminals(direction != 1, across):
                return
            found = self.cut.find(cast(int32, min(best * (count / 2 + 1) ** 2, count)))
            if found != NONE:
                score = found / (
                    (self.cut.source_side + 1.0) * (count - found - self.cut.source_side + 1)
                )
                if score < best:
                    best, size = score, found
                    memcpy(self.best_roles, self.cut.roles, self.cut.count)
        self.largest_separator = max(self.largest_separator, size)

    def lay_axes(self) -> void:
        """Computes the axes along which a cell may be cut.

        An axis is the difference of the distances from two landmarks.
        """
        count, queue = self.cut.count, self.queue
        # A cell lies in breadth-first order, so its last vertex is at its rim.
        landmark: int32 = count - 1
        for axis in range(2):
            hops = self.axes[axis]
            memset(hops, 255, 4 * cast(int64, count))
            memset(self.keys, 255, 4 * cast(int64, count))
            self.spread(landmark, hops, queue)
            if self.cut.pool.halted:
                return
            self.spread(queue[count - 1], self.keys, queue)
            farthest: int32 = 0
            for vertex in range(count):
                if self.cut.must_stop(vertex):
                    return
                if min(hops[vertex], self.keys[vertex]) > farthest:
                    farthest, landmark = min(hops[vertex], self.keys[vertex]), vertex
                hops[vertex] -= self.keys[vertex]

    def spread(self, start: int32, hops: pointer[int32], queue: pointer[int32]) -> int32:
        """Searches breadth first over the vertices whose `hops` is NONE. Returns their number."""
        bounds, neighbours = self.cut.bounds, self.cut.neighbours
        hops[start], queue[0] = 0, start
        size: int64 = 1
        taken: int64 = 0
        while taken < size and not self.cut.must_stop(taken):
            vertex = queue[taken]
            taken += 1
            first, last = bounds[vertex], bounds[vertex + 1] - 1
            further: uint32 = hops[vertex] + 1
            # Without branches, and four at a time. Unsigned, NONE is the furthest of all.
            for index in range(first, last + 1, 4):
                for step in range(4):
                    queue[size] = other = neighbours[min(index + step, last)]
                    size += hops[other] == NONE
                    hops[other] = min(further, cast(uint32, hops[other]))
        return size

    def choose_terminals(self, along: int32, across: int32) -> bint:
        """Chooses the sources and the sinks, by a counting sort on the direction's keys.

        False if the pool has halted.
        """
        count: int64 = self.cut.count
        indices = self.queue
        lowest: int32 = INT_MAX
        highest: int32 = INT_MIN
        for vertex in range(count):
            if self.cut.must_stop(vertex):
                return False
            self.keys[vertex] = along * self.axes[0][vertex] + across * self.axes[1][vertex]
            lowest, highest = min(lowest, self.keys[vertex]), max(highest, self.keys[vertex])
        span: int64 = max(0, cast(int64, highest) - lowest)
        shift: int32 = span >= 2 * count
        memset(indices, 0, 4 * ((span >> shift) + 2))
        for vertex in range(count):
            self.keys[vertex] = (cast(int64, self.keys[vertex]) - lowest) >> shift
            indices[self.keys[vertex] + 1] += 1
        for key in range(span >> shift):
            indices[key + 1] += indices[key]
        terminals = cast(int64, TERMINAL_SHARE * count)
        for vertex in range(count):
            if self.cut.must_stop(vertex):
                return False
            index = indices[self.keys[vertex]]
            indices[self.keys[vertex]] += 1
            self.cut.roles[vertex] = (
                SOURCE if index < terminals else SINK if index >= count - terminals else MIDDLE
            )
        return True

    def regroup(self, begin: int32) -> void:
        """Lays out each connected part as a cell, breadth first, and then the separator."""
        count, queue = self.cut.count, self.queue
        for vertex in range(count):
            self.keys[vertex] = 0 if self.best_roles[vertex] == CUT else NONE
        placed: int32 = 0
        for vertex in range(count):
            if self.keys[vertex] == NONE:
                size = self.spread(vertex, self.keys, queue + placed)
                self.cell_ends[begin + placed] = begin + placed + size
                placed += size
                if self.cut.pool.must_stop(self.cut.worker, size):
                    return
        for vertex in range(count):
            if self.best_roles[vertex] == CUT:
                queue[placed] = vertex
                placed += 1
        memcpy(self.keys, self.order + begin, 4 * cast(int64, count))
        for index in range(count):
            if self.cut.must_stop(index):
                return
            self.order[begin + index] = self.keys[queue[index]]
