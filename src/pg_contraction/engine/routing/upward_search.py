"""The upward search, with scratch space that is reused from query to query.

All arcs lead to higher positions, so taking vertices by position settles them, with no queue of
distances. The few highest, where searches spend their time, get a dense table. The rest get none,
so a connection's scratch space stays small however large the hierarchy that it shares.
"""

from typing import Any

from cython import address, cast, double, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    BY_VERTEX,
    NONE,
    Buffer,
    Job,
    Kernel,
    Queued,
    growing,
    heap_pop,
    heap_push,
    int32,
    int64,
    lowest_bit,
    prefetch,
    uint64,
)
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class UpwardSearch(Kernel):
    """For one thread at a time."""

    def __init__(self, index: SearchGraph) -> None:
        Kernel.__init__(self, Job())
        self.index = index
        self.top_size = min(index.vertex_count // 8 + 1, index.vertex_count, 65536)
        self.top = index.vertex_count - self.top_size
        self.distances = self.doubles(self.top_size)
        self.pending = self.uint64s(self.top_size // 64 + 1)
        self.heap_memory = growing(self.job, address(self.heap), sizeof(Queued))
        self.forward_memory = Buffer(self.job)
        self.backward_memory = Buffer(self.job)
        self.is_clean = False
        self.reached: Any
        self.reached_count: Any
        self.meeting: Any

    def clean(self) -> void:
        for offset in range(self.top_size):
            self.distances[offset] = INFINITY
        memset(self.pending, 0, (self.top_size // 64 + 1) * 8)

    def room_to_reach(self, side: int32, count: int64) -> pointer[Queued]:
        if side == OUT:
            self.forward_memory.reserve(count * sizeof(Queued))
            self.reached[OUT] = cast(pointer[Queued], self.forward_memory.data)
        else:
            self.backward_memory.reserve(count * sizeof(Queued))
            self.reached[IN] = cast(pointer[Queued], self.backward_memory.data)
        return self.reached[side]

    def run(self, side: int32, start: int32, job: Job) -> int32:
        """Lists in `reached[side]` each position above `start`, ascending, with its distance."""
        if not self.is_clean:
            self.clean()
        self.is_clean = False
        bounds, heads, costs = self.index.bounds + side, self.index.heads, self.index.costs
        # Below the top, offers wait in a heap by position: those for a vertex come out together.
        size: int64 = 0
        count: int64 = 0
        position: int64 = start
        distance: double = 0
        if position >= self.top:
            self.offer(side, position, 0)
        while position < self.top:
            reached = self.room_to_reach(side, count + 1)
            reached[count].vertex, reached[count].key = position, distance
            count += 1
            first, end = bounds[3 * position], bounds[3 * position + 2]
            job.tick(1 + end - first)
            self.heap_memory.hold(size + end - first)
            heap = self.heap
            for arc in range(first, end):
                if heads[arc] >= self.top:
                    self.offer(side, heads[arc], distance + costs[arc])
                else:
                    prefetch(bounds + 3 * cast(int64, heads[arc]))
                    heap_push(heap, size, distance + costs[arc], heads[arc], BY_VERTEX)
                    size += 1
            if size == 0:
                break
            position, distance = heap[0].vertex, INFINITY
            while size > 0 and heap[0].vertex == position:
                distance = min(distance, heap[0].key)
                heap_pop(heap, size, BY_VERTEX)
                size -= 1
        self.search_top(side, count, job)
        self.is_clean = True
        return 0

    def offer(self, side: int32, position: int64, distance: double) -> void:
        """Queues a vertex of the top, and starts fetching its arcs."""
        offset = position - self.top
        self.distances[offset] = min(self.distances[offset], distance)
        self.pending[offset >> 6] |= cast(uint64, 1) << (offset & 63)
        first = self.index.bounds[3 * position + side]
        prefetch(self.index.heads + first)
        prefetch(self.index.costs + first)
        prefetch(self.index.costs + first + 8)

    def search_top(self, side: int32, count: int64, job: Job) -> int32:
        bounds = self.index.bounds + 3 * self.top + side
        heads, costs = self.index.heads, self.index.costs
        distances, pending, top = self.distances, self.pending, self.top
        for word in range(self.top_size // 64 + 1):
            if pending[word] == 0:
                continue
            reached = self.room_to_reach(side, count + 64)
            work: int64 = 0
            while pending[word] != 0:
                offset = 64 * word + lowest_bit(pending[word])
                pending[word] &= pending[word] - 1
                distance = distances[offset]
                distances[offset] = INFINITY
                reached[count].vertex = top + offset
                reached[count].key = distance
                count += 1
                first, end = bounds[3 * offset], bounds[3 * offset + 2]
                work += end - first
                for arc in range(first, end):
                    further = distance + costs[arc]
                    known = distances[heads[arc] - top]
                    if known == INFINITY:
                        self.offer(side, heads[arc], further)
                    distances[heads[arc] - top] = min(known, further)
            job.tick(work)
        self.reached_count[side] = count
        return 0

    def distance(self, start: int32, end: int32, job: Job) -> double:
        """Between two positions; `meeting` then says where in `reached` the best route peaks."""
        self.run(OUT, start, job)
        self.run(IN, end, job)
        best: double = INFINITY
        forward, backward = self.reached[OUT], self.reached[IN]
        one: int64 = 0
        other: int64 = 0
        while one < self.reached_count[OUT] and other < self.reached_count[IN]:
            here, there = forward[one].vertex, backward[other].vertex
            if here == there and forward[one].key + backward[other].key < best:
                best = forward[one].key + backward[other].key
                self.meeting[OUT], self.meeting[IN] = one, other
            one += here <= there
            other += there <= here
        return best

    def cost(self, start_id: int64, end_id: int64, job: Job) -> double:
        """Between two ids; infinite for an unknown one, for no route and for start = end."""
        start, end = self.index.position_of(start_id), self.index.position_of(end_id)
        if end == NONE or start in (NONE, end):
            return INFINITY
        return self.distance(start, end, job)
