"""The graph that remains after dead end and linear contraction, as rows of edges."""

from cython import NULL, address, bint, cast, declare, pointer
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.pg_contraction.engine.contraction.contracted_vertices import ContractedVertices
from cython.cimports.pg_contraction.engine.contraction.link_graph import LinkGraph
from cython.cimports.pg_contraction.engine.graph import Edge
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    BATCH_VALUES,
    Column,
    Rows,
    int32,
    int64,
)


class EdgeRows(Rows):
    """Columns: id, source, target, cost, reverse_cost, is_new, contracted_vertices, path_edges."""

    def __init__(self, linked: LinkGraph) -> None:
        Rows.__init__(self, linked.job)
        self.linked = linked
        self.graph = linked.graph
        self.contents = ContractedVertices(linked, False)
        self.ids = self.int_column()
        self.sources = self.int_column()
        self.targets = self.int_column()
        self.costs = self.float_column()
        self.reverse_costs = self.float_column()
        self.is_new = self.int_column()
        self.contracted = self.list_column()
        self.paths = self.list_column()
        self.stack = Column(self.job)
        self.next_item = 0
        self.item_count = cast(int64, self.graph.row_count) + linked.shortcut_count
        self.plan_ids()
        self.job.begin("returning rows", self.item_count)

    def plan_ids(self) -> int32:
        """New ids go on from the input's highest or, if bigint ends first, fill its gaps from 1."""
        self.taken = NULL
        self.last_id = 0
        for row in range(self.graph.row_count):
            self.last_id = max(self.last_id, self.graph.edges[row].id)
            self.job.tick(1)
        if self.last_id > LLONG_MAX - self.linked.shortcut_count:
            self.last_id = 0
            self.taken = self.flags(self.item_count + 1)
            for row in range(self.graph.row_count):
                if 0 < self.graph.edges[row].id <= self.item_count:
                    self.taken[self.graph.edges[row].id] = True
                self.job.tick(1)
        return 0

    def new_id(self) -> int64:
        self.last_id += 1
        while self.taken != NULL and self.taken[self.last_id]:
            self.last_id += 1
        return self.last_id

    def fill(self) -> bint:
        while (
            self.next_item < self.item_count
            and self.ids.count < BATCH_ROWS
            and self.contracted.values.count < BATCH_VALUES
        ):
            if self.next_item >= self.graph.row_count:
                self.write_shortcut(self.next_item - self.graph.row_count)
            else:
                edge = self.graph.edges + self.next_item
                if self.linked.remains(edge.source, edge.target):
                    self.put_edge(edge, False)
                    self.contracted.end_list()
                    self.paths.values.put(edge.id)
                    self.paths.end_list()
            self.next_item += 1
            self.job.advance(1)
        return self.ids.count > 0

    def put_edge(self, edge: pointer[Edge], is_new: bint) -> int32:
        self.ids.put(edge.id)
        self.sources.put(self.graph.ids[edge.source])
        self.targets.put(self.graph.ids[edge.target])
        self.costs.put_float(edge.cost)
        self.reverse_costs.put_float(edge.reverse_cost)
        return self.is_new.put(is_new)

    def write_shortcut(self, index: int32) -> int32:
        shortcut = self.linked.shortcuts + index
        if not self.linked.remains(shortcut.source, shortcut.target):
            return 0
        edge = declare(Edge)
        edge.id = self.new_id()
        edge.source, edge.target, edge.cost = shortcut.source, shortcut.target, shortcut.cost
        edge.reverse_cost = -1 if self.graph.directed else shortcut.cost
        self.put_edge(address(edge), True)
        self.contents.of_shortcut(index, self.contracted)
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
