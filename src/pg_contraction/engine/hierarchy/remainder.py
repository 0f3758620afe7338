"""The graph that peeling leaves, while the builder's rounds contract it.

It numbers its vertices in its own way, also in the overlay's arcs, until `hand_back`.
"""

from cython import NULL, address, bint, cast, declare, nogil, pointer, sizeof, void
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.hierarchy.peeling import Peeler
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    UNRANKED,
    Adjacency,
    Arc,
    Neighbour,
    Vertex,
)
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Column,
    Kernel,
    Slabs,
    capacity_for,
    int32,
    prefetch,
)

SHORT_LIST = declare(int32, 8)


class Remainder(Kernel):
    def __init__(self, peeler: Peeler) -> None:
        Kernel.__init__(self, peeler.job)
        self.overlay = peeler.overlay
        self.count = peeler.remaining_count
        self.incoming = IN if self.overlay.directed else OUT
        self.first_shortcut = self.overlay.arc_count
        self.allocate(address(self.vertices), self.count, sizeof(Vertex))
        self.rank = self.filled_int32s(self.count, UNRANKED)
        self.to_graph = self.int32s(self.count)
        self.adopted = Column(self.job)
        self.slabs = Slabs(self.job, sizeof(Neighbour))
        self.take_over(peeler)

    def take_over(self, peeler: Peeler) -> int32:
        """Numbers the vertices depth first and adds their arcs in that order.

        What is close on the map is then close in memory, whatever the order of the rows.
        """
        scratch = Kernel(self.job)
        self.from_graph = scratch.filled_int32s(self.overlay.graph.vertex_count, NONE)
        self.stack = scratch.int32s(self.count)
        self.numbered = self.depth = 0
        with nogil:
            for slot in range(self.count):
                self.number(peeler, peeler.remaining[slot])
                while self.depth > 0:
                    self.depth -= 1
                    junction = peeler.junctions + self.stack[self.depth]
                    index = peeler.live_stub(address(junction.first_stub))
                    while index != NONE:
                        stub = peeler.stubs + index
                        self.number(peeler, stub.vertex)
                        self.adopt(stub.arc)
                        if self.overlay.directed:
                            self.adopt(peeler.stubs[stub.twin].arc)
                        peeler.drop(stub)
                        index = peeler.live_stub(address(stub.next))
                        self.job.tick(4)
            # Apart from the walk, this can fetch ahead.
            adopted = self.adopted.int64s()
            for slot in range(self.adopted.count):
                prefetch(self.overlay.arcs + adopted[min(slot + 16, self.adopted.count - 1)])
                arc = self.overlay.arcs + adopted[slot]
                arc.tail, arc.head = self.from_graph[arc.tail], self.from_graph[arc.head]
                self.add_arc(adopted[slot])
                self.job.tick(4)
        return 0

    def number(self, peeler: Peeler, vertex: int32) -> int32:
        if self.from_graph[vertex] == NONE:
            self.from_graph[vertex], self.to_graph[self.numbered] = self.numbered, vertex
            record, junction = self.vertices + self.numbered, peeler.junctions + vertex
            record.level, record.mass = junction.level, junction.mass
            for side in range(self.incoming + 1):
                self.reserve(record.side + side, junction.degree)
            prefetch(peeler.stubs + junction.first_stub)
            self.stack[self.depth] = vertex
            self.numbered += 1
            self.depth += 1
        return self.job.tick(1)

    def adopt(self, arc: int32) -> int32:
        return 0 if arc == NONE else self.adopted.put(arc)

    def add_arc(self, arc: int32) -> int32:
        """Lists an arc, unless NONE, even beside a parallel one; `tidy` settles that."""
        if arc != NONE:
            tail, head = self.overlay.arcs[arc].tail, self.overlay.arcs[arc].head
            self.attach(self.vertices[tail].side + OUT, head, arc)
            self.attach(self.vertices[head].side + self.incoming, tail, arc)
        return 0

    def attach(self, adjacency: pointer[Adjacency], vertex: int32, arc: int32) -> int32:
        if 0 < adjacency.count == adjacency.capacity <= SHORT_LIST:
            # A shortcut mostly takes the place of an arc to the vertex that it passes.
            kept: int32 = 0
            for index in range(adjacency.count):
                adjacency.items[kept] = adjacency.items[index]
                kept += self.rank[adjacency.items[index].vertex] == UNRANKED
            adjacency.count = kept
        if adjacency.count == adjacency.capacity:
            self.reserve(adjacency, adjacency.count + 1)
        neighbour = adjacency.items + adjacency.count
        neighbour.vertex, neighbour.cost, neighbour.arc = vertex, self.overlay.arcs[arc].cost, arc
        adjacency.count += 1
        return 0

    def reserve(self, adjacency: pointer[Adjacency], count: int32) -> int32:
        capacity = capacity_for(count)
        items = cast(pointer[Neighbour], self.slabs.take(capacity))
        if items == NULL:
            self.job.fail_allocation()
        if adjacency.count > 0:
            memcpy(items, adjacency.items, adjacency.count * sizeof(Neighbour))
        self.slabs.give(adjacency.items, adjacency.capacity)
        adjacency.items, adjacency.capacity = items, capacity
        return 0

    def tidy(self, vertex: int32, indices: pointer[int32]) -> void:
        """Drops the arcs to contracted vertices, and all but the first cheapest to each other one.

        Both ends see the same arcs in the same order, so they agree without a word between them,
        and only the tail records the outcome. `indices` is scratch, one int for each vertex.
        """
        for side in range(self.incoming + 1):
            adjacency = self.vertices[vertex].side + side
            items = adjacency.items
            kept: int32 = 0
            replaced: bint = False
            for index in range(adjacency.count):
                other = items[index].vertex
                if self.rank[other] != UNRANKED:
                    continue
                slot = indices[other]
                if slot < kept and items[slot].vertex == other:
                    is_cheaper: bint = items[index].cost < items[slot].cost
                    loser = items[slot if is_cheaper else index].arc
                    if self.overlay.arcs[loser].tail == vertex:
                        self.overlay.discard(loser, is_cheaper)
                    if not is_cheaper:
                        continue
                    items[slot].vertex = NONE
                    replaced = True
                indices[other] = kept
                items[kept] = items[index]
                kept += 1
            adjacency.count = kept
            if replaced:
                adjacency.count = 0
                for index in range(kept):
                    items[adjacency.count] = items[index]
                    adjacency.count += items[index].vertex != NONE

    def hand_back(self) -> int32:
        """Puts the graph's own numbers back into the overlay."""
        for index in range(self.adopted.count):
            self.restore(self.overlay.arcs + self.adopted.int64s()[index])
            self.job.tick(1)
        for arc in range(self.first_shortcut, self.overlay.arc_count):
            self.restore(self.overlay.arcs + arc)
            self.job.tick(1)
        return 0

    def restore(self, arc: pointer[Arc]) -> void:
        arc.tail, arc.head = self.to_graph[arc.tail], self.to_graph[arc.head]
