"""Packs a fully contracted overlay into the sections of a search graph."""

from cython import address, bint, cast, declare, nogil, pointer, sizeof, void
from cython.cimports.pg_contraction.engine.graph.edge_table import Numbering
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import NEEDLESS, Neighbour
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
            positions[numbering.nodes[overlay.to_graph[overlay.order[position]]]] = position
            if position + 12 < count:
                writer.fetch_ahead(overlay.order + position)
            writer.pack_vertex(position)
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
        self.count = 0
        sections.add("bounds", address(self.bounds), 3 * cast(int64, overlay.ranked_count) + 1, 4)
        sections.add("heads", address(self.heads), overlay.arc_count, 4)
        sections.add("costs", address(self.costs), overlay.arc_count, 8)
        sections.add("halves", address(self.halves), overlay.arc_count, sizeof(Halves))
        self.slots = self.int32s(overlay.arc_count)
        self.twins = self.int32s(overlay.graph.vertex_count)

    def fetch_ahead(self, coming: pointer[int32]) -> void:
        """Each step reads what an earlier call has fetched, and fetches what that points to."""
        prefetch(self.overlay.vertices + coming[12])
        for side in range(self.overlay.incoming + 1):
            prefetch(self.overlay.vertices[coming[8]].side[side].items)
            near = self.overlay.vertices[coming[4]].side + side
            for index in range(min(near.count, 8)):
                prefetch(self.overlay.arcs + near.items[index].arc)
                prefetch(self.slots + near.items[index].arc)
                prefetch(self.overlay.rank + near.items[index].vertex)

    def pack_vertex(self, position: int64) -> int32:
        """Stores once an arc out and an arc in that are the same road: its twins."""
        vertex = self.overlay.order[position]
        outs = self.overlay.vertices[vertex].side + OUT
        ins = self.overlay.vertices[vertex].side + IN
        # twins[neighbour] holds the arc in plus one while it is unmatched, then its negative.
        for index in range(ins.count):
            self.twins[ins.items[index].vertex] = ins.items[index].arc + 1
        for index in range(outs.count if self.overlay.directed else 0):
            neighbour = outs.items + index
            twin = self.twins[neighbour.vertex] - 1
            if twin != NONE:
                there, back = self.halves_of(neighbour.arc, vertex), self.halves_of(twin, vertex)
                is_same: bint = there.lower == back.lower and there.upper == back.upper
                if is_same and neighbour.cost == self.overlay.arcs[twin].cost:
                    self.twins[neighbour.vertex] = -twin - 1
                    continue
            self.append(neighbour, vertex)
        self.bounds[3 * position + 1] = self.count
        for index in range(outs.count):
            neighbour = outs.items + index
            if self.twins[neighbour.vertex] < 0:
                self.slots[-self.twins[neighbour.vertex] - 1] = self.count
            elif self.overlay.directed:
                continue
            self.append(neighbour, vertex)
        self.bounds[3 * position + 2] = self.count
        for index in range(ins.count):
            neighbour = ins.items + index
            if self.twins[neighbour.vertex] > 0:
                self.append(neighbour, vertex)
            self.twins[neighbour.vertex] = 0
        self.bounds[3 * position + 3] = self.count
        self.job.tick(outs.count + ins.count)
        return self.job.advance(1)

    def halves_of(self, arc: int32, lower_end: int32) -> Halves:
        record = self.overlay.arcs + arc
        halves = declare(Halves)
        if record.first == NONE:
            source = self.overlay.graph.edges[record.second].source
            is_reversed: bint = self.overlay.to_graph[lower_end] != source
            halves.lower, halves.upper = self.numbering.ways[record.second] ^ is_reversed, 0
        else:
            from_tail: bint = record.tail == lower_end
            halves.lower = self.slots[record.first if from_tail else record.second]
            halves.upper = self.slots[record.second if from_tail else record.first] + 1
        return halves

    def append(self, neighbour: pointer[Neighbour], lower_end: int32) -> void:
        self.halves[self.count] = self.halves_of(neighbour.arc, lower_end)
        self.costs[self.count] = neighbour.cost
        self.heads[self.count] = self.overlay.rank[neighbour.vertex]
        self.slots[neighbour.arc] = self.count
        self.count += 1
