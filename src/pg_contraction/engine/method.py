"""What all contraction methods share: take the eligible vertex of lowest index, until none is."""

from typing import Any

import cython
from cython.cimports.pg_contraction.engine.inline import (
    BY_VERTEX,
    NONE,
    Queued,
    heap_pop,
    heap_push,
)
from cython.cimports.pg_contraction.engine.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel


class Method(Kernel):
    """A method overrides `eligible` and `contract`.

    Over all cycles it scans the vertices once. After that it looks only at those that lost a
    neighbour, so eligibility must depend on nothing but a vertex's own links.
    """

    def __init__(self, graph: LinkGraph, options: Any) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.heap = Buffer(self.job)
        self.queued = cython.cast(cython.p_char, self.allocate(graph.graph.vertex_count, 1))
        self.heap_size = self.unscanned = self.changes_seen = 0

    def eligible(self, vertex: cython.int) -> cython.bint:
        return False

    def contract(self, vertex: cython.int) -> cython.int:
        return self.graph.remove(vertex)

    def run(self) -> None:
        with cython.nogil:
            self.job.tick(10)
            vertex = self.lowest_eligible()
            while vertex != NONE:
                self.contract(vertex)
                vertex = self.lowest_eligible()

    def may_contract(self, vertex: cython.int) -> cython.bint:
        if self.graph.removed[vertex] or self.graph.pinned[vertex]:
            return False
        return self.eligible(vertex)

    def lowest_eligible(self) -> cython.int:
        while self.changes_seen < self.graph.change_count:
            vertex = self.graph.changes[self.changes_seen]
            self.changes_seen += 1
            self.job.tick(1)
            if vertex < self.unscanned and not self.queued[vertex] and self.may_contract(vertex):
                self.heap.reserve((self.heap_size + 1) * cython.sizeof(Queued))
                heap = cython.cast(cython.pointer[Queued], self.heap.data)
                heap_push(heap, self.heap_size, 0, vertex, BY_VERTEX)
                self.heap_size += 1
                self.queued[vertex] = True
        heap = cython.cast(cython.pointer[Queued], self.heap.data)
        while self.heap_size > 0 or self.unscanned < self.graph.graph.vertex_count:
            self.job.tick(1)
            if self.heap_size > 0:
                vertex = heap[0].vertex
                heap_pop(heap, self.heap_size, BY_VERTEX)
                self.heap_size -= 1
                self.queued[vertex] = False
            else:
                vertex = self.unscanned
                self.unscanned += 1
            if self.may_contract(vertex):
                return vertex
        return NONE
