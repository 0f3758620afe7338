"""Contracts the dead ends and chains, which are most of a road network, before any search.

A vertex with at most two neighbours needs no priority and no more room, and so goes for a fraction
of what the builder's rounds would spend on it.
"""

from cython import address, bint, cast, declare, nogil, pointer, sizeof, void
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import FORBIDDEN, Junction, Stub
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Kernel,
    int32,
    int64,
    prefetch,
)

# Of two hubs, neither is scanned for the other. `Remainder.tidy` settles their parallel arcs.
LONGEST_SCAN = declare(int32, 8)
# Without a bound, a ladder would be peeled from one end, and a search would climb all of it.
LEVELS = declare(int32, 7)


class Peeler(Kernel):
    """Contracts dead ends and chains without witness searches.

    A vertex waits for each neighbour of lower `precedence`.
    """

    def __init__(self, overlay: Overlay, precedence: Buffer) -> None:
        Kernel.__init__(self, overlay.job)
        graph = overlay.graph
        self.overlay = overlay
        self.precedence = precedence.int32s()
        self.allocate(address(self.junctions), graph.vertex_count, sizeof(Junction))
        self.allocate(address(self.stubs), 2 * cast(int64, graph.edge_count), sizeof(Stub))
        self.remaining = self.int32s(graph.vertex_count)
        self.stub_count, self.remaining_count = 0, graph.vertex_count
        self.job.begin("linking edges", graph.row_count)
        with nogil:
            for vertex in range(graph.vertex_count):
                self.remaining[vertex], self.junctions[vertex].first_stub = vertex, NONE
                self.job.tick(1)
            for row in range(graph.row_count):
                self.link(row)

    def link(self, row: int32) -> int32:
        edge = self.overlay.graph.edges + row
        if row + 8 < self.overlay.graph.row_count:
            prefetch(self.junctions + edge[8].source)
            prefetch(self.junctions + edge[8].target)
        if edge.source != edge.target:
            forward = self.overlay.add_input(row, reverse=False)
            backward = (
                self.overlay.add_input(row, reverse=True) if self.overlay.directed else forward
            )
            if not self.merge(edge.source, edge.target, forward, backward):
                self.push_stub(edge.source, edge.target, forward)
                self.push_stub(edge.target, edge.source, backward)
        return self.job.advance(1)

    def push_stub(self, vertex: int32, other: int32, arc: int32) -> int32:
        junction, stub = self.junctions + vertex, self.stubs + self.stub_count
        stub.vertex, stub.twin, stub.arc = other, self.stub_count ^ 1, arc
        stub.next, junction.first_stub = junction.first_stub, self.stub_count
        junction.degree += 1
        self.stub_count += 1
        return 0

    def merge(self, one: int32, other: int32, forward: int32, backward: int32) -> bint:
        """Gives new arcs to the stubs that join their ends. False if they need their own."""
        if forward == NONE and backward == NONE:
            return True
        if self.junctions[one].degree > self.junctions[other].degree:
            one, other, forward, backward = other, one, backward, forward
        if self.junctions[one].degree > LONGEST_SCAN:
            return False
        index = self.live_stub(address(self.junctions[one].first_stub))
        while index != NONE and self.stubs[index].vertex != other:
            index = self.live_stub(address(self.stubs[index].next))
        if index == NONE:
            return False
        stub, twin = self.stubs + index, self.stubs + self.stubs[index].twin
        stub.arc = self.overlay.settle(stub.arc, forward)
        twin.arc = self.overlay.settle(twin.arc, backward) if self.overlay.directed else stub.arc
        return True

    def live_stub(self, reference: pointer[int32]) -> int32:
        """Follows a reference to the next stub, and unlinks the dropped ones on the way."""
        while reference[0] != NONE and self.stubs[reference[0]].vertex == NONE:
            reference[0] = self.stubs[reference[0]].next
        return reference[0]

    def run(self) -> int32:
        """Peels level by level.

        Dead ends go first, as they need no shortcut. Each further level halves the chains.
        """
        for level in range(LEVELS):
            self.peel(level, 2 if level > 0 else 1)
        return 0

    def peel(self, highest_level: int32, highest_degree: int32) -> int32:
        """Makes one pass over the vertices."""
        count, self.remaining_count = self.remaining_count, 0
        for index in range(count):
            vertex = self.remaining[index]
            junction = self.junctions + vertex
            is_due: bint = junction.degree <= highest_degree and junction.level <= highest_level
            if not (is_due and self.try_peel(vertex)):
                self.remaining[self.remaining_count] = vertex
                self.remaining_count += 1
            self.job.tick(1)
        return 0

    def try_peel(self, vertex: int32) -> bint:
        junction = self.junctions + vertex
        own = declare(pointer[Stub][2])
        reference = address(junction.first_stub)
        for index in range(junction.degree):
            own[index] = self.stubs + self.live_stub(reference)
            reference = address(own[index].next)
            if self.precedence[own[index].vertex] < self.precedence[vertex]:
                return False
        if self.precedence[vertex] == FORBIDDEN or (
            junction.degree == 2 and own[0].vertex == own[1].vertex
        ):
            return False
        for index in range(junction.degree):
            self.overlay.retire(own[index].arc)
            if self.overlay.directed:
                self.overlay.retire(self.stubs[own[index].twin].arc)
            other = self.junctions + own[index].vertex
            other.level = max(other.level, junction.level + 1)
            other.mass += (junction.mass + 1) / junction.degree
        if junction.degree == 2:
            self.bridge(vertex, own[0], own[1])
        elif junction.degree == 1:
            self.drop(own[0])
        self.overlay.give_rank(vertex)
        return True

    def bridge(self, vertex: int32, one: pointer[Stub], other: pointer[Stub]) -> int32:
        """Puts a shortcut in the place of a vertex in a chain.

        The two stubs that led to the vertex become twins. No witness is looked for.
        """
        from_one, from_other = self.stubs + one.twin, self.stubs + other.twin
        forward = backward = self.overlay.add_shortcut(vertex, from_one.arc, other.arc)
        if self.overlay.directed:
            backward = self.overlay.add_shortcut(vertex, from_other.arc, one.arc)
        if self.merge(one.vertex, other.vertex, forward, backward):
            self.drop(one)
            self.drop(other)
        else:
            from_one.vertex, from_one.twin, from_one.arc = other.vertex, other.twin, forward
            from_other.vertex, from_other.twin, from_other.arc = one.vertex, one.twin, backward
        return 0

    def drop(self, stub: pointer[Stub]) -> void:
        """Takes its twin from the vertex at the other end."""
        self.stubs[stub.twin].vertex = NONE
        self.junctions[stub.vertex].degree -= 1
