"""Dead end contraction: a vertex that no route passes through goes to its neighbours."""

from typing import Any

import cython
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.method import Method


class DeadEnd(Method):
    def __init__(self, graph: LinkGraph, options: Any) -> None:
        Method.__init__(self, graph, options)
        self.contract_sources = options.contract_sources

    def eligible(self, vertex: cython.int) -> cython.bint:
        node = self.graph.nodes + vertex
        if node.neighbours <= 1 or not self.graph.graph.directed:
            return node.neighbours == 1
        return node.out_neighbours == 0 or (self.contract_sources and node.in_neighbours == 0)

    def contract(self, vertex: cython.int) -> cython.int:
        link = self.graph.first_link(vertex)
        while link != NONE:
            self.graph.hand_over(link, self.graph.across(link, vertex))
            link = self.graph.next_link(link, vertex)
            self.job.tick(1)
        return self.graph.remove(vertex)
