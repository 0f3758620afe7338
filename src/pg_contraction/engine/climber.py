"""The upward search, with scratch space that is reused from query to query.

All arcs lead to higher positions, so taking vertices by position settles them, with no queue of
distances. The few highest, where searches spend their time, get a dense table. The rest get none,
so a connection's scratch space stays small however large the hierarchy that it shares.
"""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.index import Index
from cython.cimports.pg_contraction.engine.inline import (
    BY_VERTEX,
    NONE,
    Queued,
    heap_pop,
    heap_push,
)
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel
from cython.cimports.pg_contraction.engine.records import IN, OUT
from cython.cimports.pg_contraction.engine.system import lowest_bit, prefetch


class Climber(Kernel):
    """For one thread at a time."""

    def __init__(self, index: Index) -> None:
        Kernel.__init__(self, Job())
        self.index = index
        self.summit_size = min(index.vertex_count // 8 + 1, index.vertex_count, 65536)
        self.summit = index.vertex_count - self.summit_size
        self.distances = cython.cast(cython.p_double, self.allocate(self.summit_size, 8))
        self.pending = cython.cast(cython.p_ulonglong, self.allocate(self.summit_size // 64 + 1, 8))
        self.heap = Buffer(self.job)
        self.forward_memory = Buffer(self.job)
        self.backward_memory = Buffer(self.job)
        self.is_clean = False
        self.reached: Any
        self.reached_count: Any
        self.meeting: Any

    def clean(self) -> cython.void:
        for offset in range(self.summit_size):
            self.distances[offset] = INFINITY
        memset(self.pending, 0, (self.summit_size // 64 + 1) * 8)

    def room_to_reach(self, side: cython.int, count: cython.longlong) -> cython.pointer[Queued]:
        if side == OUT:
            self.forward_memory.reserve(count * cython.sizeof(Queued))
            self.reached[OUT] = cython.cast(cython.pointer[Queued], self.forward_memory.data)
        else:
            self.backward_memory.reserve(count * cython.sizeof(Queued))
            self.reached[IN] = cython.cast(cython.pointer[Queued], self.backward_memory.data)
        return self.reached[side]

    def climb(self, side: cython.int, start: cython.int, job: Job) -> cython.int:
        """Lists in `reached[side]` each position above `start`, ascending, with its distance."""
        if not self.is_clean:
            self.clean()
        self.is_clean = False
        bounds, heads, costs = self.index.bounds + side, self.index.heads, self.index.costs
        # Below the summit, offers wait in a heap by position: those for a vertex come out together.
        size: cython.long = 0
        count: cython.longlong = 0
        position: cython.longlong = start
        distance: cython.double = 0
        if position >= self.summit:
            self.offer(side, position, 0)
        while position < self.summit:
            reached = self.room_to_reach(side, count + 1)
            reached[count].vertex, reached[count].key = cython.cast(cython.int, position), distance
            count += 1
            first, end = bounds[3 * position], bounds[3 * position + 2]
            job.tick(1 + end - first)
            self.heap.reserve((size + end - first) * cython.sizeof(Queued))
            heap = cython.cast(cython.pointer[Queued], self.heap.data)
            for arc in range(first, end):
                if heads[arc] >= self.summit:
                    self.offer(side, heads[arc], distance + costs[arc])
                else:
                    prefetch(bounds + 3 * cython.cast(cython.longlong, heads[arc]))
                    heap_push(heap, size, distance + costs[arc], heads[arc], BY_VERTEX)
                    size += 1
            if size == 0:
                break
            position, distance = heap[0].vertex, INFINITY
            while size > 0 and heap[0].vertex == position:
                distance = min(distance, heap[0].key)
                heap_pop(heap, size, BY_VERTEX)
                size -= 1
        self.climb_summit(side, count, job)
        self.is_clean = True
        return 0

    def offer(
        self, side: cython.int, position: cython.longlong, distance: cython.double
    ) -> cython.void:
        """Queues a vertex of the summit, and starts fetching its arcs."""
        offset = position - self.summit
        self.distances[offset] = min(self.distances[offset], distance)
        self.pending[offset >> 6] |= cython.cast(cython.ulonglong, 1) << (offset & 63)
        first = self.index.bounds[3 * position + side]
        prefetch(self.index.heads + first)
        prefetch(self.index.costs + first)
        prefetch(self.index.costs + first + 8)

    def climb_summit(self, side: cython.int, count: cython.longlong, job: Job) -> cython.int:
        bounds = self.index.bounds + 3 * self.summit + side
        heads, costs = self.index.heads, self.index.costs
        distances, pending, summit = self.distances, self.pending, self.summit
        for word in range(self.summit_size // 64 + 1):
            if pending[word] == 0:
                continue
            reached = self.room_to_reach(side, count + 64)
            work: cython.longlong = 0
            while pending[word] != 0:
                offset = 64 * word + lowest_bit(pending[word])
                pending[word] &= pending[word] - 1
                distance = distances[offset]
                distances[offset] = INFINITY
                reached[count].vertex = cython.cast(cython.int, summit + offset)
                reached[count].key = distance
                count += 1
                first, end = bounds[3 * offset], bounds[3 * offset + 2]
                work += end - first
                for arc in range(first, end):
                    further = distance + costs[arc]
                    known = distances[heads[arc] - summit]
                    if known == INFINITY:
                        self.offer(side, heads[arc], further)
                    distances[heads[arc] - summit] = min(known, further)
            job.tick(work)
        self.reached_count[side] = count
        return 0

    def distance(self, start: cython.int, end: cython.int, job: Job) -> cython.double:
        """Between two positions; `meeting` then says where in `reached` the best route peaks."""
        self.climb(OUT, start, job)
        self.climb(IN, end, job)
        best: cython.double = INFINITY
        forward, backward = self.reached[OUT], self.reached[IN]
        one: cython.longlong = 0
        other: cython.longlong = 0
        while one < self.reached_count[OUT] and other < self.reached_count[IN]:
            here, there = forward[one].vertex, backward[other].vertex
            if here == there and forward[one].key + backward[other].key < best:
                best = forward[one].key + backward[other].key
                self.meeting[OUT], self.meeting[IN] = one, other
            one += here <= there
            other += there <= here
        return best

    def cost(self, start_id: cython.longlong, end_id: cython.longlong, job: Job) -> cython.double:
        """Between two ids; infinite for an unknown one, for no route and for start = end."""
        start, end = self.index.position_of(start_id), self.index.position_of(end_id)
        if end == NONE or start in (NONE, end):
            return INFINITY
        return self.distance(start, end, job)
