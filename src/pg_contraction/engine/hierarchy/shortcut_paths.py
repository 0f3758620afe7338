"""A hierarchy as a whole graph: the input edges, then each shortcut with the edges along it."""

from cython import address, declare
from cython.cimports.pg_contraction.engine.contraction.edge_rows import EdgeRows
from cython.cimports.pg_contraction.engine.graph.input_graph import Edge
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import NEEDLESS
from cython.cimports.pg_contraction.engine.runtime import NONE, Column, int32


class ShortcutPaths(EdgeRows):
    def __init__(self, overlay: Overlay) -> None:
        self.overlay = overlay
        self.stack = Column(overlay.job)
        EdgeRows.__init__(self, overlay.graph, overlay.arc_count - overlay.input_arc_count)

    def write_input(self, row: int32) -> int32:
        return 0 if self.graph.edges[row].source == NONE else EdgeRows.write_input(self, row)

    def write_new(self, index: int32) -> int32:
        arc = self.overlay.arcs + self.overlay.input_arc_count + index
        if arc.state == NEEDLESS:
            return 0
        edge = declare(Edge)
        edge.source = self.overlay.start_of(arc)
        edge.target = self.overlay.across(self.overlay.input_arc_count + index, edge.source)
        edge.cost, edge.reverse_cost = arc.cost, -1 if self.overlay.directed else arc.cost
        self.put_edge(address(edge), is_new=True)
        at, start = edge.source, self.vertices.values.count
        self.stack.put(self.overlay.input_arc_count + index)
        while self.stack.count > 0:
            self.stack.count -= 1
            part = self.overlay.arcs + self.stack.int64s()[self.stack.count]
            if part.first != NONE:
                self.stack.put(part.second if part.tail == at else part.first)
                self.stack.put(part.first if part.tail == at else part.second)
                continue
            self.paths.values.put(self.graph.edges[part.second >> 1].id)
            at = part.head if part.tail == at else part.tail
            if self.stack.count > 0:
                self.vertices.values.put(self.graph.ids[at])
            self.job.tick(4)
        self.vertices.values.sort_from(start, self.stack)
        self.vertices.end_list()
        return self.paths.end_list()
