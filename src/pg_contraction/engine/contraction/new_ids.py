"""Ids for new edges: on from the input's highest or, if bigint ends first, in its gaps."""

from cython import NULL
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.runtime import Kernel, int64


class NewIds(Kernel):
    def __init__(self, graph: Graph, most: int64) -> None:
        Kernel.__init__(self, graph.job)
        self.taken = NULL
        self.last = 0
        for row in range(graph.row_count):
            self.last = max(self.last, graph.edges[row].id)
            self.job.tick(1)
        if self.last > LLONG_MAX - most:
            self.last = 0
            self.taken = self.flags(graph.row_count + most + 1)
            for row in range(graph.row_count):
                if 0 < graph.edges[row].id <= graph.row_count + most:
                    self.taken[graph.edges[row].id] = True
                self.job.tick(1)

    def take(self) -> int64:
        self.last += 1
        while self.taken != NULL and self.taken[self.last]:
            self.last += 1
        return self.last
