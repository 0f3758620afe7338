"""What all contraction methods share: take the eligible vertex of lowest index, until none is."""

from cython import address, bint, nogil, sizeof
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.runtime import (
    BY_VERTEX,
    NONE,
    Kernel,
    Queued,
    growing,
    heap_pop,
    heap_push,
    int32,
)


class Method(Kernel):
    """One kind of contraction, which overrides `eligible` and `contract`.

    Over all cycles it scans the vertices once. After that it looks only at those that lost a
    neighbour, so eligibility must depend on nothing but a vertex's own links.
    """

    def __init__(self, graph: LinkGraph, contract_sources: bint) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.contract_sources = contract_sources
        self.heap_memory = growing(self.job, address(self.heap), sizeof(Queued))
        self.queued = self.flags(graph.graph.vertex_count)
        self.heap_size = self.unscanned = self.changes_seen = 0

    def eligible(self, vertex: int32) -> bint:
        return False

    def contract(self, vertex: int32) -> int32:
        return self.graph.remove(vertex)

    def run(self) -> None:
        with nogil:
            self.job.tick(10)
            vertex = self.lowest_eligible()
            while vertex != NONE:
                self.contract(vertex)
                vertex = self.lowest_eligible()

    def may_contract(self, vertex: int32) -> bint:
        if self.graph.removed[vertex] or self.graph.pinned[vertex]:
            return False
        return self.eligible(vertex)

    def lowest_eligible(self) -> int32:
        while self.changes_seen < self.graph.change_count:
            vertex = self.graph.changes[self.changes_seen]
            self.changes_seen += 1
            self.job.tick(1)
            if vertex < self.unscanned and not self.queued[vertex] and self.may_contract(vertex):
                self.heap_memory.hold(self.heap_size + 1)
                heap_push(self.heap, self.heap_size, 0, vertex, 0, BY_VERTEX)
                self.heap_size += 1
                self.queued[vertex] = True
        while self.heap_size > 0 or self.unscanned < self.graph.graph.vertex_count:
            self.job.tick(1)
            if self.heap_size > 0:
                vertex = self.heap[0].vertex
                heap_pop(self.heap, self.heap_size, BY_VERTEX)
                self.heap_size -= 1
                self.queued[vertex] = False
            else:
                vertex = self.unscanned
                self.unscanned += 1
            if self.may_contract(vertex):
                return vertex
        return NONE
