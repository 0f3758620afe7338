"""Merging without loss: finds the chains of edges that run from junction to junction.

An end is 2 * row for an edge's source and 2 * row + 1 for its target. Where a vertex goes, each end
at it gets a partner: the end by which the road goes on.
"""

from cython import NULL, bint, cast, declare, nogil, p_char, pointer
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.runtime import NONE, Column, Kernel, View, int32, int64

MOST_ENDS = declare(int32, 4)


class Chains(Kernel):
    """Finds the chains of edges that can be merged.

    `kinds` is None, or has an int64 for each row.
    """

    def __init__(self, graph: Graph, forbidden: object, kinds: object) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.partners = self.filled_int32s(2 * graph.row_count, NONE)
        self.starts = Column(self.job)
        kind_view = View(b"" if kinds is None else kinds, 8)
        if kinds is not None and kind_view.count != graph.row_count:
            raise ValueError("each row needs a kind")
        self.kinds = NULL if kinds is None else kind_view.int64s()
        scratch = Kernel(self.job)
        counts = scratch.int32s(graph.vertex_count)
        ends = scratch.int32s(cast(int64, MOST_ENDS) * graph.vertex_count)
        is_kept: p_char = scratch.flags(graph.vertex_count)
        seen: p_char = scratch.flags(graph.row_count)
        graph.mark(forbidden, is_kept)
        self.job.begin("merging", graph.row_count)
        with nogil:
            for end in range(2 * graph.row_count):
                vertex: int64 = self.vertex_at(end)
                if vertex != NONE:
                    if counts[vertex] == MOST_ENDS or vertex == self.vertex_at(end ^ 1):
                        is_kept[vertex] = True
                    else:
                        ends[MOST_ENDS * vertex + counts[vertex]] = end
                        counts[vertex] += 1
                self.job.tick(1)
            for vertex in range(graph.vertex_count):
                if not is_kept[vertex]:
                    self.join_at(ends + MOST_ENDS * vertex, counts[vertex])
                self.job.tick(1)
            for row in range(graph.row_count):
                if not seen[row] and not self.joins_nothing(row):
                    self.starts.put(self.find_start(row, seen))
                self.job.advance(1)

    def join_at(self, ends: pointer[int32], count: int32) -> int32:
        """Pairs the ends at one vertex, if the road only passes through it."""
        pairs = declare(int32[4])
        if count == 2:
            pairs[0], pairs[1] = ends[0], ends[1]
        elif count == 4 and self.graph.directed:
            # In from the first neighbour and out to the other; then out to it and in from the other
            pairs[0] = pairs[1] = pairs[2] = pairs[3] = NONE
            for index in range(count):
                is_out: bint = self.cost_from(ends[index]) >= 0
                is_other: bint = self.vertex_at(ends[index] ^ 1) != self.vertex_at(ends[0] ^ 1)
                slot: int32 = (2 if is_out != is_other else 0) + (1 if is_other else 0)
                if pairs[slot] != NONE or (is_out and self.cost_from(ends[index] ^ 1) >= 0):
                    return 0
                pairs[slot] = ends[index]
            if self.vertex_at(pairs[1] ^ 1) != self.vertex_at(pairs[3] ^ 1):
                return 0
        else:
            return 0
        for index in range(0, count, 2):
            if not self.may_join(pairs[index], pairs[index + 1]):
                return 0
        for index in range(count):
            self.partners[pairs[index]] = pairs[index ^ 1]
        return 0

    def may_join(self, one: int32, other: int32) -> bint:
        if self.vertex_at(one ^ 1) == self.vertex_at(other ^ 1):
            return False
        if self.kinds != NULL and self.kinds[one >> 1] != self.kinds[other >> 1]:
            return False
        return not self.graph.directed or (
            (self.cost_from(one) >= 0) == (self.cost_from(other ^ 1) >= 0)
            and (self.cost_from(other) >= 0) == (self.cost_from(one ^ 1) >= 0)
        )

    def find_start(self, row: int32, seen: p_char) -> int32:
        """Returns the first end of a row's chain, which runs the way that row is open.

        Cuts a ring open.
        """
        is_backward: bint = self.graph.directed and self.graph.edges[row].cost < 0
        start: int32 = 2 * row + is_backward
        lowest = start
        while self.partners[start] != NONE:
            start = self.partners[start] ^ 1
            if self.graph.ids[self.vertex_at(start)] < self.graph.ids[self.vertex_at(lowest)]:
                lowest = start
            if start >> 1 == row:
                start = lowest
                self.partners[self.partners[start]] = NONE
                self.partners[start] = NONE
            self.job.tick(1)
        end = start
        while end != NONE:
            seen[end >> 1] = True
            end = self.partners[end ^ 1]
            self.job.tick(1)
        return start
