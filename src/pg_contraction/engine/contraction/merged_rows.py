"""A graph with each chain as one edge."""

from cython import address, bint, declare
from cython.cimports.pg_contraction.engine.contraction.chains import Chains
from cython.cimports.pg_contraction.engine.contraction.edge_rows import EdgeRows
from cython.cimports.pg_contraction.engine.graph.input_graph import Edge
from cython.cimports.pg_contraction.engine.runtime import NONE, int32


class MergedRows(EdgeRows):
    def __init__(self, chains: Chains) -> None:
        self.chains = chains
        EdgeRows.__init__(self, chains.graph, chains.starts.count, is_merged=True)

    def write_input(self, row: int32) -> int32:
        edge = self.graph.edges + row
        if edge.source != NONE and self.chains.joins_nothing(row):
            self.vertices.values.put(self.graph.ids[edge.source])
            self.vertices.values.put(self.graph.ids[edge.target])
            EdgeRows.write_input(self, row)
        return 0

    def write_new(self, index: int32) -> int32:
        end: int32 = self.chains.starts.int64s()[index]
        edge = declare(Edge)
        edge.source, edge.cost, edge.reverse_cost = self.chains.vertex_at(end), 0, 0
        self.vertices.values.put(self.graph.ids[edge.source])
        while end != NONE:
            forward, backward = self.chains.cost_from(end), self.chains.cost_from(end ^ 1)
            if not self.graph.directed:
                is_cheaper: bint = forward < 0 or 0 <= backward < forward
                forward = backward = backward if is_cheaper else forward
            edge.cost += forward
            edge.reverse_cost = -1 if backward < 0 else edge.reverse_cost + backward
            edge.target = self.chains.vertex_at(end ^ 1)
            self.vertices.values.put(self.graph.ids[edge.target])
            self.paths.values.put(self.graph.edges[end >> 1].id)
            end = self.chains.partners[end ^ 1]
            self.job.tick(1)
        self.vertices.end_list()
        self.paths.end_list()
        return self.put_edge(address(edge), is_new=True)
