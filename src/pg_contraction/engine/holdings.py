"""Expands the record of who absorbed whom into the vertices that each survivor holds."""

import cython
from cython.cimports.pg_contraction.engine.columns import Column, Lists
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel


class Holdings(Kernel):
    """A holder is a vertex, or a shortcut's index plus the number of vertices."""

    def __init__(self, graph: LinkGraph, with_vertices: cython.bint) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.stack = Column(self.job)
        self.scratch = Buffer(self.job)
        holders = cython.cast(cython.longlong, graph.graph.vertex_count) + graph.shortcut_count
        self.seen = cython.cast(cython.p_longlong, self.allocate(holders, 8))
        self.stamp = self.listed = 0
        self.with_vertices = with_vertices
        self.is_sized = False

    def of_vertex(self, vertex: cython.int, lists: Lists) -> cython.int:
        """Appends the list of ids that a vertex holds."""
        start = lists.values.count
        self.gather(vertex, lists.values)
        return self.finish(start, lists)

    def of_shortcut(self, shortcut: cython.int, lists: Lists) -> cython.int:
        start = lists.values.count
        self.gather(
            cython.cast(cython.longlong, shortcut) + self.graph.graph.vertex_count, lists.values
        )
        return self.finish(start, lists)

    def finish(self, start: cython.longlong, lists: Lists) -> cython.int:
        lists.values.sort_from(start, self.scratch)
        self.listed += lists.values.count - start
        if not self.is_sized:
            self.job.require(8.0 * self.listed)
            if self.listed > 4 * cython.cast(cython.longlong, self.graph.graph.vertex_count):
                self.check_size()
        return lists.end_list()

    def check_size(self) -> cython.int:
        """Once a result outgrows its graph, counts all of it, so that a refusal comes quickly."""
        self.is_sized = True
        vertices: cython.longlong = self.graph.graph.vertex_count
        total: cython.longlong = 0
        for holder in range(
            0 if self.with_vertices else vertices, vertices + self.graph.shortcut_count
        ):
            self.job.tick(1)
            if holder < vertices:
                if self.graph.removed[holder]:
                    continue
            else:
                shortcut = self.graph.shortcuts + holder - vertices
                if not self.graph.remains(shortcut.source, shortcut.target):
                    continue
            total += self.gather(holder, None)
            self.job.require(8.0 * total)
        return 0

    def gather(self, holder: cython.longlong, ids: Column | None) -> cython.long:
        """Counts the vertices below `holder`, and appends their ids unless `ids` is None."""
        count: cython.longlong = 0
        self.stamp += 1
        self.open(holder)
        while self.stack.count > 0:
            self.stack.count -= 1
            holder = self.stack.ints()[self.stack.count]
            if holder < self.graph.graph.vertex_count:
                count += 1
                if ids is not None:
                    ids.put(self.graph.graph.ids[holder])
            self.open(holder)
        return count

    def open(self, holder: cython.longlong) -> cython.int:
        if holder >= self.graph.graph.vertex_count:
            shortcut = self.graph.shortcuts + holder - self.graph.graph.vertex_count
            self.visit(shortcut.middle)
            self.visit_shortcuts(shortcut.first_shortcut[0])
            return self.visit_shortcuts(shortcut.first_shortcut[1])
        link = self.graph.nodes[holder].first_held
        while link != NONE:
            self.visit(self.graph.across(link, cython.cast(cython.int, holder)))
            self.visit_shortcuts(self.graph.links[link].first_shortcut[0])
            self.visit_shortcuts(self.graph.links[link].first_shortcut[1])
            link = self.graph.links[link].next_held
        return 0

    def visit_shortcuts(self, first: cython.int) -> cython.int:
        while first != NONE:
            self.visit(cython.cast(cython.longlong, first) + self.graph.graph.vertex_count)
            first = self.graph.shortcuts[first].next_parallel
        return 0

    def visit(self, holder: cython.longlong) -> cython.int:
        if self.seen[holder] != self.stamp:
            self.seen[holder] = self.stamp
            self.stack.put(holder)
        return self.job.tick(1)
