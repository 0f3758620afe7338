"""The upward search, with scratch space that is reused from query to query.

All arcs lead to higher positions, so taking nodes by position settles them, with no queue of
distances. In a plain hierarchy the few highest, where searches spend their time, get a dense table,
and the rest get none. In a customizable one the search follows the elimination tree. Either way, a
connection's scratch space stays small however large the hierarchy that it shares.
"""

from cython import address, bint, cast, double, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.runtime import (
    BY_VERTEX,
    NONE,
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
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class UpwardSearch(Kernel):
    """Searches upward from some seeds, for one thread at a time.

    So that it may be a worker, refused memory only returns false.
    """

    def __init__(self, graph: SearchGraph, side: int32, job: Job) -> None:
        Kernel.__init__(self, job)
        self.graph = graph
        self.arcs, self.opposite_arcs = graph.arcs[side], graph.arcs[1 - side]
        self.top_size = min(graph.count // 8 + 1, graph.count, 65536)
        self.top = graph.count - self.top_size
        if graph.chordal is not None:
            self.top, self.top_size = graph.count, graph.chordal.height
        self.distances = self.doubles(self.top_size)
        self.pending = self.uint64s(self.top_size // 64 + 1)
        self.heap_memory = growing(job, address(self.heap), sizeof(Queued))
        self.reached_memory = growing(job, address(self.reached), sizeof(Queued))
        self.measure_memory = growing(job, address(self.measures), 8)
        self.is_clean = False
        self.count = self.work = 0

    def run(self, ends: Endpoints, index: int64) -> bint:
        """Lists in `reached` the positions that it finds above an endpoint, with their distances.

        They ascend, and include all through which a cheapest route climbs. The other upper
        neighbours of a listed position may be missing.
        """
        if not self.is_clean:
            for offset in range(self.top_size):
                self.distances[offset] = INFINITY
            memset(self.pending, 0, (self.top_size // 64 + 1) * 8)
        self.is_clean, self.count, self.work = False, 0, 1
        if not self.heap_memory.try_hold(ends.count_of(index)):
            return False
        size: int64 = 0
        for number in range(ends.count_of(index)):
            seed = ends.seed(index, number)
            if seed.position >= self.top:
                self.offer(seed.position, seed.cost)
            else:
                heap_push(self.heap, size, seed.cost, seed.position, 0, BY_VERTEX)
                size += 1
        if self.graph.chordal is None:
            self.is_clean = self.climb_to_top(size) and self.climb_top()
        else:
            self.is_clean = self.climb_tree(size)
        return self.is_clean

    def climb_to_top(self, size: int64) -> bint:
        """Offers wait in a heap by position, so those for one node come out together."""
        bounds, heads, costs = self.arcs.begin, self.arcs.heads, self.arcs.costs
        while size > 0:
            position: int64 = self.heap[0].vertex
            distance: double = INFINITY
            while size > 0 and self.heap[0].vertex == position:
                distance = min(distance, self.heap[0].key)
                heap_pop(self.heap, size, BY_VERTEX)
                size -= 1
            first, end = bounds[3 * position], bounds[3 * position + 2]
            if not (
                self.reached_memory.try_hold(self.count + 1)
                and self.heap_memory.try_hold(size + end - first)
            ):
                return False
            self.reached[self.count].vertex, self.reached[self.count].key = position, distance
            self.count += 1
            self.work += 1 + end - first
            for arc in range(first, end):
                head: int64 = heads[arc]
                if head >= self.top:
                    self.offer(head, distance + costs[arc])
                else:
                    prefetch(bounds + 3 * head)
                    heap_push(self.heap, size, distance + costs[arc], head, 0, BY_VERTEX)
                    size += 1
        return True

    def offer(self, position: int64, distance: double) -> void:
        """Queues a node of the top, and starts fetching its arcs."""
        offset = position - self.top
        self.distances[offset] = min(self.distances[offset], distance)
        self.pending[offset >> 6] |= cast(uint64, 1) << (offset & 63)
        first = self.arcs.begin[3 * position]
        prefetch(self.arcs.heads + first)
        prefetch(self.arcs.costs + first)
        prefetch(self.arcs.costs + first + 8)

    def climb_top(self) -> bint:
        bounds, heads, costs = self.arcs.begin + 3 * self.top, self.arcs.heads, self.arcs.costs
        distances, pending, top, count = self.distances, self.pending, self.top, self.count
        for word in range(self.top_size // 64 + 1):
            if pending[word] == 0:
                continue
            if not self.reached_memory.try_hold(count + 64):
                return False
            while pending[word] != 0:
                offset = 64 * word + lowest_bit(pending[word])
                pending[word] &= pending[word] - 1
                distance = distances[offset]
                distances[offset] = INFINITY
                self.reached[count].vertex, self.reached[count].key = top + offset, distance
                count += 1
                if self.is_stalled(top + offset, distance):
                    continue
                first, end = bounds[3 * offset], bounds[3 * offset + 2]
                self.work += end - first
                for arc in range(first, end):
                    further = distance + costs[arc]
                    known = distances[heads[arc] - top]
                    if known == INFINITY:
                        self.offer(heads[arc], further)
                    distances[heads[arc] - top] = min(known, further)
        self.count = count
        return True

    def is_stalled(self, position: int64, distance: double) -> bint:
        """Returns whether the way down from a higher node is shorter (stall-on-demand).

        No cheapest route then goes on upward from here. The margin leaves ties by rounding alone.
        """
        arcs, least = address(self.opposite_arcs), distance
        first, end = arcs.begin[3 * position], arcs.end[3 * position]
        for arc in range(first, end):
            least = min(least, self.distances[arcs.heads[arc] - self.top] + arcs.costs[arc])
        self.work += end - first
        return least < distance * (1 - 1e-9)

    def climb_tree(self, size: int64) -> bint:
        """Searches along the elimination tree.

        A seed below the next ancestor leads to it too, so that seed's path is walked first.
        """
        bounds, depths, costs = self.arcs.begin, self.graph.chordal.head_depths, self.arcs.costs
        distances = self.distances
        position: int32 = NONE
        while position != NONE or size > 0:
            if size > 0 and (position == NONE or self.heap[0].vertex <= position):
                position = self.heap[0].vertex
            depth = self.graph.chordal.depths[position]
            distance = distances[depth]
            distances[depth] = INFINITY
            while size > 0 and self.heap[0].vertex == position:
                distance = min(distance, self.heap[0].key)
                heap_pop(self.heap, size, BY_VERTEX)
                size -= 1
            if distance < INFINITY:
                if not self.reached_memory.try_hold(self.count + 1):
                    return False
                self.reached[self.count].vertex, self.reached[self.count].key = position, distance
                self.count += 1
                first, end = bounds[position], bounds[position + 1]
                self.work += end - first
                for arc in range(first, end):
                    distances[depths[arc]] = min(distance + costs[arc], distances[depths[arc]])
            position = self.graph.chordal.parent(position)
        return True

    def entry_of(self, position: int32) -> int64:
        """Returns the index in `reached` of a position that is there."""
        low: int64 = 0
        size = self.count
        while size > 1:
            half = size >> 1
            low += half if self.reached[low + half].vertex <= position else 0
            size -= half
        return low

    def add_measures(self, ends: Endpoints, index: int64) -> bint:
        """Fills `measures`. An arc that accounts for a distance lies on a cheapest path."""
        if not self.measure_memory.try_hold(self.count):
            return False
        memset(self.measures, 0, 8 * self.count)
        for number in range(ends.count_of(index)):
            seed = ends.seed(index, number)
            if self.reached[self.entry_of(seed.position)].key == seed.cost:
                self.measures[self.entry_of(seed.position)] = ends.measure(seed)
        for entry in range(self.count):
            lower = self.reached[entry]
            first = self.arcs.stride * lower.vertex
            for arc in range(self.arcs.begin[first], self.arcs.end[first]):
                upper = self.entry_of(self.arcs.heads[arc])
                if (
                    lower.key + self.arcs.costs[arc] == self.reached[upper].key
                    and self.reached[upper].vertex == self.arcs.heads[arc]
                ):
                    self.measures[upper] = self.measures[entry] + self.arcs.measures[arc]
        return True
