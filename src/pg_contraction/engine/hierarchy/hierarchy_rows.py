"""A hierarchy as the rows of pgr_contractionHierarchies."""

from cython import NULL, double
from cython.cimports.pg_contraction.engine.contraction.change_rows import ChangeRows
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import NEEDLESS
from cython.cimports.pg_contraction.engine.runtime import Buffer, Column, int32

from pg_contraction.rows import HierarchyChange


class HierarchyRows(ChangeRows):
    def __init__(self, overlay: Overlay) -> None:
        ChangeRows.__init__(
            self,
            overlay.graph,
            overlay.graph.by_id(NULL),
            overlay.arc_count - overlay.input_arc_count,
            HierarchyChange,
        )
        self.overlay = overlay
        self.ranks = overlay.ranks()
        self.metrics = self.columns["metric"]
        self.orders = self.columns["vertex_order"]
        self.stack = Column(self.job)
        self.scratch = Buffer(self.job)
        self.shortcuts_over = self.int32s(self.graph.vertex_count)
        size: double = 64.0 * overlay.ranked_count
        for arc in range(overlay.input_arc_count, overlay.arc_count):
            if overlay.arcs[arc].state != NEEDLESS:
                self.shortcuts_over[overlay.middle(arc)] += 1
                size += 56 + 8.0 * overlay.arcs[arc].hops
            self.job.tick(1)
        self.job.require(size * (1 + overlay.is_mirrored))

    def write_vertex(self, vertex: int32) -> int32:
        order = self.ranks.int32s()[vertex]
        if order == 0:
            return 0
        self.put_vertex(vertex)
        degree = self.overlay.bounds[order] - self.overlay.bounds[order - 1]
        difference = self.shortcuts_over[vertex] - degree
        self.metrics.put(2 * difference if self.overlay.is_mirrored else difference)
        self.orders.put(order)
        return self.contracted.end_list()

    def write_shortcut(self, index: int32) -> int32:
        arc = self.overlay.arcs + self.overlay.input_arc_count + index
        if arc.state == NEEDLESS:
            return 0
        start = self.contracted.values.count
        self.stack.put(self.overlay.input_arc_count + index)
        while self.stack.count > 0:
            self.stack.count -= 1
            part = self.stack.int64s()[self.stack.count]
            self.contracted.values.put(self.graph.ids[self.overlay.middle(part)])
            if self.overlay.arcs[part].first >= self.overlay.input_arc_count:
                self.stack.put(self.overlay.arcs[part].first)
            if self.overlay.arcs[part].second >= self.overlay.input_arc_count:
                self.stack.put(self.overlay.arcs[part].second)
            self.job.tick(4)
        self.contracted.values.sort_from(start, self.scratch)
        tail = self.overlay.start_of(arc)
        head = self.overlay.across(self.overlay.input_arc_count + index, tail)
        self.end_shortcut(tail, head, arc.cost)
        if self.overlay.is_mirrored:
            for slot in range(start, self.contracted.values.count):
                self.contracted.values.put(self.contracted.values.int64s()[slot])
            self.end_shortcut(head, tail, arc.cost)
        return 0

    def end_shortcut(self, source: int32, target: int32, cost: double) -> int32:
        self.put_shortcut(source, target, cost)
        self.metrics.put(-1)
        self.orders.put(-1)
        return self.contracted.end_list()
