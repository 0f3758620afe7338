"""The dead ends that lie close to an edge, but are far from it along the lines."""

from collections.abc import Sequence

from cython import NULL, address, bint, declare, double, gil, nogil, pointer, sizeof
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.pg_contraction.engine.flaws.connectivity import is_open
from cython.cimports.pg_contraction.engine.flaws.duplicates import Duplicates
from cython.cimports.pg_contraction.engine.flaws.flaw_rows import FlawRows
from cython.cimports.pg_contraction.engine.flaws.records import GAP, Near
from cython.cimports.pg_contraction.engine.geometry.islands import is_open_street
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, TreeSearch
from cython.cimports.pg_contraction.engine.runtime import (
    BY_KEY,
    NONE,
    Column,
    Queued,
    growing,
    heap_pop,
    heap_push,
    int32,
    int64,
)

from pg_contraction.shared.flaw_notices import max_gap_too_wide

# A way of more than this many times max_gap is a detour.
DETOUR = declare(double, 20)
# A max_gap that covers the map would compare each dead end with each edge. It is refused instead.
MOST_STEPS, STEPS_FOR_EACH_COORDINATE = 100_000_000, 200


class Gaps(TreeSearch):
    """Lists the edges near each dead end, and measures the way to them only if there are any."""

    def __init__(
        self, rows: FlawRows, duplicates: Duplicates, trees: Sequence[SegmentTree], max_gap: double
    ) -> None:
        """The `trees` hold all lines between them."""
        TreeSearch.__init__(self, trees[0], rows.job)
        self.trees = tuple(trees)
        self.rows, self.road, self.lines, self.duplicates = rows, rows.road, rows.lines, duplicates
        self.max_gap, self.longest_way, self.limit = max_gap, DETOUR * max_gap, max_gap * max_gap
        coordinates: int64 = self.lines.bounds[self.lines.count]
        self.steps_left = MOST_STEPS + STEPS_FOR_EACH_COORDINATE * coordinates
        self.near_memory = growing(self.job, address(self.near), sizeof(Near))
        self.heap_memory = growing(self.job, address(self.heap), sizeof(Queued))
        self.slots = self.int32s(self.road.edge_count)
        self.lengths = self.doubles(self.road.edge_count)
        self.distances, self.reached = self.doubles(self.road.vertex_count), Column(self.job)
        for vertex in range(self.road.vertex_count):
            self.distances[vertex] = INFINITY
            self.job.tick(1)

    def add_all(self) -> None:
        for vertex in range(self.road.vertex_count):
            self.job.tick(4)
            self.own, self.near_count = self.only_way(vertex), 0
            if self.own != NONE:
                for tree in self.trees:
                    self.tree = tree
                    self.run(self.lines.spot_of(self.own).at)
                with nogil:
                    self.add_narrowest(vertex)

    def only_way(self, vertex: int32) -> int32:
        """Returns the way that leaves a dead end, and NONE for any other vertex.

        Opposites and duplicates are one street here.
        """
        found: int32 = NONE
        originals = self.duplicates.originals
        for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
            way = self.road.ways[index]
            if not is_open(self.road, way >> 1):
                continue
            found = way if found == NONE else found
            if self.road.head(way) == vertex or originals[way >> 1] != originals[found >> 1]:
                return NONE
        return found

    def meet(self, index: int64) -> int32:
        """Keeps the nearest spot of each open edge within max_gap, other than a later duplicate."""
        segment = self.tree.segments[index]
        self.count_steps(1)
        street = self.road.street(self.duplicates.originals[segment.line])
        if street != segment.line or street == self.road.street(self.own >> 1):
            return 0
        ends = self.lines.points + segment.start
        foot = foot_on(address(self.frame), ends[0], ends[1])
        if foot.squared > self.limit or not is_open_street(self.road, segment.line):
            return 0
        slot = self.slots[segment.line]
        if slot >= self.near_count or self.near[slot].segment.line != segment.line:
            slot = self.slots[segment.line] = self.near_count
            self.near_count += 1
            self.near_memory.hold(self.near_count)
        elif self.near[slot].squared <= foot.squared:
            return 0
        near = self.near + slot
        near.squared, near.along, near.segment = foot.squared, foot.along, segment
        return 0

    def add_narrowest(self, vertex: int32) -> int32:
        """Adds the gap to the nearest edge that takes a detour. A tie goes to the lower id."""
        if self.near_count == 0:
            return 0
        self.search_along_lines(vertex)
        best: pointer[Near] = NULL
        for index in range(self.near_count):
            near = self.near + index
            is_better: bint = best == NULL or near.squared < best.squared
            if best != NULL and near.squared == best.squared:
                is_better = near.segment.line < best.segment.line
            if is_better and self.way_to(near) > self.longest_way:
                best = near
        if best == NULL:
            return 0
        edge = best.segment.line
        self.rows.members.put(self.own >> 1)
        self.rows.members.put(edge if is_open(self.road, edge) else self.road.opposite(edge))
        foot = self.lines.spot_on(best.segment.start, best.along).at
        return self.rows.add_across(GAP, sqrt(best.squared), self.lines.spot_of(self.own).at, foot)

    def search_along_lines(self, vertex: int32) -> int32:
        """Sets `distances` by Dijkstra's search, which takes every open edge in both directions."""
        for index in range(self.reached.count):
            self.distances[self.reached.int64s()[index]] = INFINITY
        self.reached.count, self.distances[vertex] = 0, 0
        self.heap_memory.hold(1)
        heap_push(self.heap, 0, 0, vertex, 0, BY_KEY)
        size: int64 = 1
        while size > 0:
            top = self.heap[0]
            heap_pop(self.heap, size, BY_KEY)
            size -= 1
            if top.key > self.distances[top.vertex]:
                continue
            self.reached.put(top.vertex)
            begin, end = self.road.way_bounds[top.vertex], self.road.way_bounds[top.vertex + 1]
            self.heap_memory.hold(size + end - begin)
            for index in range(begin, end):
                way = self.road.ways[index]
                if is_open(self.road, way >> 1):
                    head, further = self.road.head(way), top.key + self.length_of(way >> 1)
                    if further <= self.longest_way and further < self.distances[head]:
                        self.distances[head] = further
                        heap_push(self.heap, size, further, head, 0, BY_KEY)
                        size += 1
            self.count_steps(end - begin)
        return 0

    def way_to(self, near: pointer[Near]) -> double:
        """Returns the length of the way to a spot, or more than `longest_way`."""
        edge = near.segment.line
        fraction = self.lines.fraction_at(edge, near.segment.start, near.along)
        self.job.tick(self.lines.bounds[edge + 1] - self.lines.bounds[edge])
        by_source = self.distances[self.road.tail(2 * edge)] + fraction * self.length_of(edge)
        by_target = self.distances[self.road.head(2 * edge)] + (1 - fraction) * self.length_of(edge)
        return min(by_source, by_target)

    def length_of(self, edge: int32) -> double:
        if self.lengths[edge] == 0:
            self.lengths[edge] = self.lines.total_length(edge)
            self.job.tick(self.lines.bounds[edge + 1] - self.lines.bounds[edge])
        return self.lengths[edge]

    def count_steps(self, steps: int64) -> int32:
        self.steps_left -= steps
        if self.steps_left < 0:
            with gil:
                raise max_gap_too_wide(self.max_gap, self.lines.is_geographic)
        return self.job.tick(steps)
