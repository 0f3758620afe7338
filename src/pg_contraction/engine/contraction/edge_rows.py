"""A whole graph as rows of edges: the input edges that remain, and then the new ones."""

from cython import address, bint, cast, declare, pointer
from cython.cimports.pg_contraction.engine.contraction.contracted_vertices import ContractedVertices
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.contraction.new_ids import NewIds
from cython.cimports.pg_contraction.engine.graph.input_graph import Edge, Graph
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    BATCH_VALUES,
    Column,
    Rows,
    int32,
    int64,
)

from pg_contraction import rows


class EdgeRows(Rows):
    def __init__(self, graph: Graph, most_new: int32, is_merged: bint = False) -> None:
        Rows.__init__(self, graph.job, rows.MergedEdge if is_merged else rows.Edge)
        self.graph = graph
        self.new_ids = NewIds(graph, most_new)
        self.ids = self.columns["id"]
        self.sources = self.columns["source"]
        self.targets = self.columns["target"]
        self.costs = self.columns["cost"]
        self.reverse_costs = self.columns["reverse_cost"]
        self.is_new = self.columns["is_new"]
        self.vertices = self.columns["path_vertices" if is_merged else "contracted_vertices"]
        self.paths = self.columns["path_edges"]
        self.next_item = 0
        self.item_count = cast(int64, graph.row_count) + most_new
        self.job.begin("returning rows", self.item_count)

    def fill(self) -> bint:
        while (
            self.next_item < self.item_count
            and self.ids.count < BATCH_ROWS
            and self.vertices.values.count < BATCH_VALUES
        ):
            if self.next_item < self.graph.row_count:
                self.write_input(self.next_item)
            else:
                self.write_new(self.next_item - self.graph.row_count)
            self.next_item += 1
            self.job.advance(1)
        return self.ids.count > 0

    def write_input(self, row: int32) -> int32:
        """Writes an input edge as it is. A subclass calls this for those that remain."""
        self.put_edge(self.graph.edges + row, is_new=False)
        self.vertices.end_list()
        self.paths.values.put(self.graph.edges[row].id)
        return self.paths.end_list()

    def write_new(self, index: int32) -> int32:
        """Writes the new edge's row, if it has one."""
        return 0

    def put_edge(self, edge: pointer[Edge], is_new: bint) -> int32:
        self.ids.put(self.new_ids.take() if is_new else edge.id)
        self.sources.put(self.graph.ids[edge.source])
        self.targets.put(self.graph.ids[edge.target])
        self.costs.put_float(edge.cost)
        self.reverse_costs.put_float(edge.reverse_cost)
        return self.is_new.put(is_new)


class ContractedEdgeRows(EdgeRows):
    def __init__(self, linked: LinkGraph) -> None:
        self.linked = linked
        self.contents = ContractedVertices(linked, with_vertices=False)
        self.stack = Column(linked.job)
        EdgeRows.__init__(self, linked.graph, linked.shortcut_count)

    def write_input(self, row: int32) -> int32:
        if self.linked.remains(self.graph.edges[row].source, self.graph.edges[row].target):
            EdgeRows.write_input(self, row)
        return 0

    def write_new(self, index: int32) -> int32:
        shortcut = self.linked.shortcuts + index
        if not self.linked.remains(shortcut.source, shortcut.target):
            return 0
        edge = declare(Edge)
        edge.source, edge.target, edge.cost = shortcut.source, shortcut.target, shortcut.cost
        edge.reverse_cost = -1 if self.graph.directed else shortcut.cost
        self.put_edge(address(edge), is_new=True)
        self.contents.of_shortcut(index, self.vertices)
        return self.write_path(index)

    def write_path(self, index: int32) -> int32:
        """Follows the cheapest legs down to input edges. The stack holds (start, leg) pairs."""
        self.stack.put(self.linked.shortcuts[index].source)
        self.stack.put(-2 - index)
        while self.stack.count > 0:
            self.stack.count -= 2
            start: int64 = self.stack.int64s()[self.stack.count]
            leg: int64 = self.stack.int64s()[self.stack.count + 1]
            self.job.tick(1)
            if leg >= 0:
                self.paths.values.put(self.graph.edges[leg >> 1].id)
                continue
            shortcut = self.linked.shortcuts + (-2 - leg)
            backwards: int32 = shortcut.source != start
            self.stack.put(shortcut.middle)
            self.stack.put(shortcut.cheapest[1 - backwards])
            self.stack.put(start)
            self.stack.put(shortcut.cheapest[backwards])
        return self.paths.end_list()
