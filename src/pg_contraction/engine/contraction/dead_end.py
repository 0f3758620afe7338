"""Dead end contraction: a vertex that no route passes through goes to its neighbours."""

from cython import bint
from cython.cimports.pg_contraction.engine.contraction.method import Method
from cython.cimports.pg_contraction.engine.runtime import NONE, int32


class DeadEnd(Method):
    def eligible(self, vertex: int32) -> bint:
        node = self.graph.nodes + vertex
        if node.neighbours <= 1 or not self.graph.graph.directed:
            return node.neighbours == 1
        return node.out_neighbours == 0 or (self.contract_sources and node.in_neighbours == 0)

    def contract(self, vertex: int32) -> int32:
        link = self.graph.first_link(vertex)
        while link != NONE:
            self.graph.hand_over(link, self.graph.across(link, vertex))
            link = self.graph.next_link(link, vertex)
            self.job.tick(1)
        return self.graph.remove(vertex)
