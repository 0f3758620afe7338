"""The manual's list of changes: `v` rows by ascending id, then `e` rows numbered from -1 down."""

from cython import bint, double
from cython.cimports.pg_contraction.engine.contraction.contracted_vertices import ContractedVertices
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    BATCH_VALUES,
    NONE,
    Buffer,
    Rows,
    int32,
)

from pg_contraction.rows import Change


class ChangeRows(Rows):
    """Gives the changes of a contraction as rows.

    The column `type` is 0 for a vertex and 1 for a shortcut. No batch mixes the two.
    """

    def __init__(self, graph: Graph, by_id: Buffer, shortcut_count: int32, row_type: type) -> None:
        Rows.__init__(self, graph.job, row_type)
        self.graph = graph
        self.is_edge = self.columns["type"]
        self.ids = self.columns["id"]
        self.contracted = self.columns["contracted_vertices"]
        self.sources = self.columns["source"]
        self.targets = self.columns["target"]
        self.costs = self.columns["cost"]
        self.by_id = by_id
        self.vertex_count = by_id.size // 4
        self.next_item = self.shortcuts_written = 0
        self.item_count = self.vertex_count + shortcut_count
        self.job.begin("returning rows", self.item_count)

    def fill(self) -> bint:
        while (
            self.next_item < self.item_count
            and self.ids.count < BATCH_ROWS
            and self.contracted.values.count < BATCH_VALUES
        ):
            if self.next_item < self.vertex_count:
                self.write_vertex(self.by_id.int32s()[self.next_item])
            elif self.next_item == self.vertex_count and self.ids.count > 0:
                break
            else:
                self.write_shortcut(self.next_item - self.vertex_count)
            self.next_item += 1
            self.job.advance(1)
        return self.ids.count > 0

    def write_vertex(self, vertex: int32) -> int32:
        """Writes the vertex's row, if it has one."""
        return 0

    def write_shortcut(self, index: int32) -> int32:
        """Writes the shortcut's row, if it has one."""
        return 0

    def put_vertex(self, vertex: int32) -> int32:
        self.is_edge.put(0)
        self.ids.put(self.graph.ids[vertex])
        self.sources.put(-1)
        self.targets.put(-1)
        return self.costs.put_float(-1)

    def put_shortcut(self, source: int32, target: int32, cost: double) -> int32:
        self.shortcuts_written += 1
        self.is_edge.put(1)
        self.ids.put(-self.shortcuts_written)
        self.sources.put(self.graph.ids[source])
        self.targets.put(self.graph.ids[target])
        return self.costs.put_float(cost)


class ContractionRows(ChangeRows):
    def __init__(self, linked: LinkGraph) -> None:
        self.linked = linked
        self.contents = ContractedVertices(linked, with_vertices=True)
        ChangeRows.__init__(
            self, linked.graph, linked.graph.by_id(linked.removed), linked.shortcut_count, Change
        )

    def write_vertex(self, vertex: int32) -> int32:
        if self.linked.nodes[vertex].first_held != NONE:
            self.put_vertex(vertex)
            self.contents.of_vertex(vertex, self.contracted)
        return 0

    def write_shortcut(self, index: int32) -> int32:
        shortcut = self.linked.shortcuts + index
        if self.linked.remains(shortcut.source, shortcut.target):
            self.put_shortcut(shortcut.source, shortcut.target, shortcut.cost)
            self.contents.of_shortcut(index, self.contracted)
        return 0
