"""Expands the record of who absorbed whom into the vertices that each survivor holds."""

from cython import bint, cast, pointer
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Kernel,
    Lists,
    int32,
    int64,
    uint32,
)


class ContractedVertices(Kernel):
    """Lists the vertices that each holder has absorbed.

    A holder is a vertex, or a shortcut's index plus the number of vertices.
    """

    def __init__(self, graph: LinkGraph, with_vertices: bint) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.stack = Column(self.job)
        self.scratch = Buffer(self.job)
        holders = cast(int64, graph.graph.vertex_count) + graph.shortcut_count
        self.seen = cast(pointer[uint32], self.int32s(holders))
        self.stamp = self.listed = 0
        self.with_vertices = with_vertices
        self.is_sized = False

    def of_vertex(self, vertex: int32, lists: Lists) -> int32:
        """Appends the list of ids that a vertex holds."""
        start = lists.values.count
        self.gather(vertex, lists.values)
        return self.finish(start, lists)

    def of_shortcut(self, shortcut: int32, lists: Lists) -> int32:
        start = lists.values.count
        self.gather(cast(int64, shortcut) + self.graph.graph.vertex_count, lists.values)
        return self.finish(start, lists)

    def finish(self, start: int64, lists: Lists) -> int32:
        lists.values.sort_from(start, self.scratch)
        self.listed += lists.values.count - start
        if not self.is_sized:
            self.job.require(8.0 * self.listed)
            if self.listed > 4 * cast(int64, self.graph.graph.vertex_count):
                self.check_size()
        return lists.end_list()

    def check_size(self) -> int32:
        """Counts all of a result once it outgrows its graph, so that a refusal comes quickly."""
        self.is_sized = True
        vertices: int64 = self.graph.graph.vertex_count
        total: int64 = 0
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

    def gather(self, holder: int64, ids: Column | None) -> int32:
        """Counts the vertices below `holder`, and appends their ids unless `ids` is None."""
        count: int64 = 0
        self.stamp += 1
        self.open(holder)
        while self.stack.count > 0:
            self.stack.count -= 1
            holder = self.stack.int64s()[self.stack.count]
            if holder < self.graph.graph.vertex_count:
                count += 1
                if ids is not None:
                    ids.put(self.graph.graph.ids[holder])
            self.open(holder)
        return count

    def open(self, holder: int64) -> int32:
        if holder >= self.graph.graph.vertex_count:
            shortcut = self.graph.shortcuts + holder - self.graph.graph.vertex_count
            self.visit(shortcut.middle)
            self.visit_shortcuts(shortcut.first_shortcut[0])
            return self.visit_shortcuts(shortcut.first_shortcut[1])
        link = self.graph.nodes[holder].first_held
        while link != NONE:
            self.visit(self.graph.across(link, holder))
            self.visit_shortcuts(self.graph.links[link].first_shortcut[0])
            self.visit_shortcuts(self.graph.links[link].first_shortcut[1])
            link = self.graph.links[link].next_held
        return 0

    def visit_shortcuts(self, first: int32) -> int32:
        while first != NONE:
            self.visit(cast(int64, first) + self.graph.graph.vertex_count)
            first = self.graph.shortcuts[first].next_parallel
        return 0

    def visit(self, holder: int64) -> int32:
        if self.seen[holder] != self.stamp:
            self.seen[holder] = self.stamp
            self.stack.put(holder)
        return self.job.tick(1)
