"""Packs a fully contracted overlay into the sections of a search graph."""

from cython import address, bint, cast, declare, nogil, pointer, sizeof, void
from cython.cimports.pg_contraction.engine.graph.edge_table import Numbering
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import NEEDLESS
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    Sections,
    int32,
    int64,
    prefetch,
)
from cython.cimports.pg_contraction.engine.stored.records import Halves


def add_search_graph(overlay: Overlay, numbering: Numbering, sections: Sections) -> int:
    """Returns the number of shortcuts."""
    count = overlay.graph.vertex_count
    if overlay.ranked_count != count:
        raise ValueError("a hierarchy with a core cannot be packed")
    overlay.job.begin("packing", count)
    writer, positions = Writer(overlay, numbering, sections), declare(pointer[int32])
    sections.add("positions", address(positions), count, 4)
    shortcuts: int64 = 0
    with nogil:
        for position in range(count):
            writer.pack_vertex(position)
        for vertex in range(count):
            positions[numbering.nodes[vertex]] = writer.ranks.int32s()[vertex] - 1
            overlay.job.tick(1)
        for arc in range(overlay.input_arc_count, overlay.arc_count):
            shortcuts += overlay.arcs[arc].state != NEEDLESS
            overlay.job.tick(1)
    sections.cut("heads", 4 * writer.count)
    sections.cut("costs", 8 * writer.count)
    sections.cut("halves", 8 * writer.count)
    return 2 * shortcuts if overlay.is_mirrored else shortcuts


class Writer(Kernel):
    def __init__(self, overlay: Overlay, numbering: Numbering, sections: Sections) -> None:
        Kernel.__init__(self, overlay.job)
        self.overlay = overlay
        self.numbering = numbering
        self.ranks = overlay.ranks()
        self.count = 0
        sections.add("bounds", address(self.bounds), 3 * cast(int64, overlay.ranked_count) + 1, 4)
        sections.add("heads", address(self.heads), overlay.upward_count, 4)
        sections.add("costs", address(self.costs), overlay.upward_count, 8)
        sections.add("halves", address(self.halves), overlay.upward_count, sizeof(Halves))
        self.slots = self.int32s(overlay.arc_count)
        self.twins = self.int32s(overlay.graph.vertex_count)

    def fetch_ahead(self, index: int64) -> void:
        """Prefetches what the next arcs will need.

        The second step reads what an earlier call has fetched, and fetches what that names.
        """
        if index + 32 < self.overlay.upward_count:
            prefetch(self.overlay.arcs + self.overlay.upward[index + 32])
            prefetch(self.slots + self.overlay.upward[index + 32])
            arc = self.overlay.arcs + self.overlay.upward[index + 16]
            for side in range(2):
                end = arc.head if side else arc.tail
                prefetch(self.ranks.int32s() + end)
                prefetch(self.twins + end)
            if arc.first == NONE:
                prefetch(self.numbering.ways + (arc.second >> 1))
            else:
                prefetch(self.slots + arc.first)
                prefetch(self.slots + arc.second)

    def pack_vertex(self, position: int64) -> int32:
        """Stores once an arc out and an arc in that are the same road: its twins."""
        vertex, arcs = self.overlay.order[position], self.overlay.arcs
        own = self.overlay.upward + self.overlay.bounds[position]
        count = self.overlay.bounds[position + 1] - self.overlay.bounds[position]
        directed = self.overlay.directed
        # twins[neighbour] holds the arc in plus one while it is unmatched, then its negative.
        for index in range(count):
            self.fetch_ahead(self.overlay.bounds[position] + index)
            if directed and arcs[own[index]].head == vertex:
                self.twins[arcs[own[index]].tail] = own[index] + 1
        for index in range(count if directed else 0):
            arc = own[index]
            if arcs[arc].tail == vertex:
                if self.are_twins(arc, self.twins[arcs[arc].head] - 1, vertex):
                    self.twins[arcs[arc].head] *= -1
                else:
                    self.append(arc, vertex)
        self.bounds[3 * position + 1] = self.count
        for index in range(count):
            arc = own[index]
            if not directed:
                self.append(arc, vertex)
            elif arcs[arc].tail == vertex and self.twins[arcs[arc].head] < 0:
                self.slots[-self.twins[arcs[arc].head] - 1] = self.count
                self.append(arc, vertex)
        self.bounds[3 * position + 2] = self.count
        for index in range(count if directed else 0):
            arc = own[index]
            if arcs[arc].head == vertex:
                if self.twins[arcs[arc].tail] > 0:
                    self.append(arc, vertex)
                self.twins[arcs[arc].tail] = 0
        self.bounds[3 * position + 3] = self.count
        self.job.tick(count)
        return self.job.advance(1)

    def are_twins(self, arc_out: int32, arc_in: int32, lower_end: int32) -> bint:
        if arc_in == NONE or self.overlay.arcs[arc_out].cost != self.overlay.arcs[arc_in].cost:
            return False
        there, back = self.halves_of(arc_out, lower_end), self.halves_of(arc_in, lower_end)
        return there.lower == back.lower and there.upper == back.upper

    def halves_of(self, arc: int32, lower_end: int32) -> Halves:
        record = self.overlay.arcs + arc
        from_tail: bint = record.tail == lower_end
        halves = declare(Halves)
        if record.first == NONE:
            reverse: bint = (record.second & 1) == from_tail
            halves.lower, halves.upper = self.numbering.ways[record.second >> 1] ^ reverse, 0
        else:
            halves.lower = self.slots[record.first if from_tail else record.second]
            halves.upper = self.slots[record.second if from_tail else record.first] + 1
        return halves

    def append(self, arc: int32, lower_end: int32) -> void:
        self.halves[self.count] = self.halves_of(arc, lower_end)
        self.costs[self.count] = self.overlay.arcs[arc].cost
        self.heads[self.count] = self.ranks.int32s()[self.overlay.across(arc, lower_end)] - 1
        self.slots[arc] = self.count
        self.count += 1
