"""The manual's list of changes: `v` rows by ascending id, then `e` rows numbered from -1 down."""

import cython
from cython.cimports.pg_contraction.engine.columns import BATCH_ROWS, BATCH_VALUES, Rows
from cython.cimports.pg_contraction.engine.graph import Graph
from cython.cimports.pg_contraction.engine.holdings import Holdings
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.memory import Buffer


class ChangeRows(Rows):
    """Columns: is_edge, id, contracted_vertices, source, target, cost."""

    def __init__(self, graph: Graph, by_id: Buffer, shortcut_count: cython.int) -> None:
        Rows.__init__(self, graph.job)
        self.graph = graph
        self.is_edge = self.int_column()
        self.ids = self.int_column()
        self.contracted = self.list_column()
        self.sources = self.int_column()
        self.targets = self.int_column()
        self.costs = self.float_column()
        self.by_id = by_id
        self.vertex_count = by_id.size // 4
        self.next_item = self.shortcuts_written = 0
        self.item_count = self.vertex_count + shortcut_count
        self.job.begin("returning rows", self.item_count)

    def fill(self) -> cython.bint:
        while (
            self.next_item < self.item_count
            and self.ids.count < BATCH_ROWS
            and self.contracted.values.count < BATCH_VALUES
        ):
            if self.next_item < self.vertex_count:
                self.write_vertex(cython.cast(cython.p_int, self.by_id.data)[self.next_item])
            else:
                self.write_shortcut(cython.cast(cython.int, self.next_item - self.vertex_count))
            self.next_item += 1
            self.job.advance(1)
        return self.ids.count > 0

    def write_vertex(self, vertex: cython.int) -> cython.int:
        """Writes the vertex's row, if it has one."""
        return 0

    def write_shortcut(self, index: cython.int) -> cython.int:
        """Writes the shortcut's row, if it has one."""
        return 0

    def put_vertex(self, vertex: cython.int) -> cython.int:
        self.is_edge.put(False)
        self.ids.put(self.graph.ids[vertex])
        self.sources.put(-1)
        self.targets.put(-1)
        return self.costs.put_float(-1)

    def put_shortcut(
        self, source: cython.int, target: cython.int, cost: cython.double
    ) -> cython.int:
        self.shortcuts_written += 1
        self.is_edge.put(True)
        self.ids.put(-self.shortcuts_written)
        self.sources.put(self.graph.ids[source])
        self.targets.put(self.graph.ids[target])
        return self.costs.put_float(cost)


class ContractionRows(ChangeRows):
    def __init__(self, linked: LinkGraph) -> None:
        self.linked = linked
        self.holdings = Holdings(linked, True)
        ChangeRows.__init__(
            self, linked.graph, linked.graph.by_id(linked.removed), linked.shortcut_count
        )

    def write_vertex(self, vertex: cython.int) -> cython.int:
        if self.linked.nodes[vertex].first_held != NONE:
            self.put_vertex(vertex)
            self.holdings.of_vertex(vertex, self.contracted)
        return 0

    def write_shortcut(self, index: cython.int) -> cython.int:
        shortcut = self.linked.shortcuts + index
        if self.linked.remains(shortcut.source, shortcut.target):
            self.put_shortcut(shortcut.source, shortcut.target, shortcut.cost)
            self.holdings.of_shortcut(index, self.contracted)
        return 0
