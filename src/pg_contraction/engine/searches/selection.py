"""The part of a hierarchy above some endpoints, copied close together for sweeps (RPHAST)."""

from cython import NULL, bint, nogil, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.runtime import Kernel, int32, int64, lowest_bit, uint64
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints
from cython.cimports.pg_contraction.engine.stored.records import Arcs
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class Selection(Kernel):
    def __init__(self, ends: Endpoints, has_measure: bint, keeps_arc_numbers: bint = False) -> None:
        Kernel.__init__(self, ends.job)
        graph: SearchGraph = ends.locator.graph
        self.arcs, self.count, self.arc_count = graph.arcs[ends.side], graph.count, graph.arc_count
        # With that many, a copy would save less than it costs. The sweep is then PHAST's.
        self.is_whole = ends.count > ends.locator.road.vertex_count // 4
        if self.is_whole:
            return
        words = graph.count // 64 + 1
        self.members, self.before = self.uint64s(words), self.int32s(words)
        with nogil:
            self.mark_above(graph, ends)
        self.positions = self.int32s(self.count)
        self.arcs.begin = self.int32s(self.count + 1)
        self.arcs.end, self.arcs.stride = self.arcs.begin + 1, 1
        self.arcs.heads, self.arcs.costs = self.int32s(self.arc_count), self.doubles(self.arc_count)
        self.arcs.measures = self.doubles(self.arc_count) if has_measure else NULL
        self.arc_numbers = self.int32s(self.arc_count) if keeps_arc_numbers else NULL
        with nogil:
            self.copy_arcs(graph.arcs + ends.side, words)

    def mark_above(self, graph: SearchGraph, ends: Endpoints) -> int32:
        members, arcs = self.members, graph.arcs[ends.side]
        one: uint64 = 1
        for index in range(ends.count):
            for number in range(ends.count_of(index)):
                position: int64 = ends.seed(index, number).position
                members[position >> 6] |= one << (position & 63)
            self.job.tick(1)
        self.count = self.arc_count = 0
        for word in range(graph.count // 64 + 1):
            self.before[word] = self.count
            done: uint64 = 0
            while members[word] != done:
                position = 64 * word + lowest_bit(members[word] & ~done)
                done |= one << (position & 63)
                first, end = arcs.begin[arcs.stride * position], arcs.end[arcs.stride * position]
                for arc in range(first, end):
                    members[arcs.heads[arc] >> 6] |= one << (arcs.heads[arc] & 63)
                self.count += 1
                self.arc_count += end - first
                self.job.tick(1 + end - first)
        return 0

    def copy_arcs(self, whole: pointer[Arcs], words: int64) -> int32:
        node: int64 = 0
        count: int64 = 0
        for word in range(words):
            rest: uint64 = self.members[word]
            while rest != 0:
                position = 64 * word + lowest_bit(rest)
                rest &= rest - 1
                for arc in range(
                    whole.begin[whole.stride * position], whole.end[whole.stride * position]
                ):
                    self.arcs.heads[count], self.arcs.costs[count] = (
                        self.local(whole.heads[arc]),
                        whole.costs[arc],
                    )
                    if self.arcs.measures != NULL:
                        self.arcs.measures[count] = whole.measures[arc]
                    if self.arc_numbers != NULL:
                        self.arc_numbers[count] = arc
                    count += whole.costs[arc] < INFINITY
                self.positions[node], self.arcs.end[node] = position, count
                self.job.tick(1 + count - self.arcs.begin[node])
                node += 1
        return 0
