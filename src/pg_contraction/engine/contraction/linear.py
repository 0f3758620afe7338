"""Linear contraction: a vertex between two neighbours becomes a shortcut."""

from cython import bint
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.contraction.method import Method
from cython.cimports.pg_contraction.engine.runtime import Column, int32


class Linear(Method):
    def __init__(self, graph: LinkGraph, contract_sources: bint) -> None:
        Method.__init__(self, graph, contract_sources)
        self.stack = Column(self.job)

    def eligible(self, vertex: int32) -> bint:
        node = self.graph.nodes + vertex
        # With two neighbours, equal counts leave just two shapes: both links two-way, or one way
        # in and the other out. Those are the symmetrical ones.
        return node.neighbours == 2 and (
            not self.graph.graph.directed or node.in_neighbours == node.out_neighbours
        )

    def contract(self, vertex: int32) -> int32:
        self.bridge(vertex)
        while self.stack.count > 0:
            self.stack.count -= 1
            vertex = self.stack.int64s()[self.stack.count]
            if self.may_contract(vertex):
                self.bridge(vertex)
        return 0

    def bridge(self, vertex: int32) -> int32:
        """Replaces the vertex by shortcuts, and stacks its neighbours with the lower on top."""
        lower = self.graph.first_link(vertex)
        upper = self.graph.next_link(lower, vertex)
        if self.graph.across(lower, vertex) > self.graph.across(upper, vertex):
            lower, upper = upper, lower
        self.graph.add_shortcut(vertex, lower, upper)
        if self.graph.graph.directed:
            self.graph.add_shortcut(vertex, upper, lower)
        self.graph.remove(vertex)
        self.stack.put(self.graph.across(upper, vertex))
        return self.stack.put(self.graph.across(lower, vertex))
