"""Turns a fully contracted overlay into an stored."""

from cython import NULL, bint, cast, declare, nogil, p_double, p_void, pointer, void
from cython.cimports.libc.limits import LLONG_MIN
from cython.cimports.pg_contraction.engine.graph import IN, OUT
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import NEEDLESS, Neighbour
from cython.cimports.pg_contraction.engine.runtime import NONE, Buffer, Kernel, int32, int64, uint32
from cython.cimports.pg_contraction.engine.stored.records import Detail

from pg_contraction.engine.stored.format import StoredHierarchy, section_sizes


def pack(overlay: Overlay) -> StoredHierarchy:
    graph = overlay.graph
    if overlay.ranked_count != graph.vertex_count:
        raise ValueError("a hierarchy with a core cannot be packed")
    overlay.job.begin("packing", graph.vertex_count)
    writer = Writer(overlay)
    writer.pack_ids()
    shortcuts: int64 = 0
    with nogil:
        for position in range(graph.vertex_count):
            writer.pack_vertex(position)
        for arc in range(overlay.input_arc_count, overlay.arc_count):
            shortcuts += overlay.arcs[arc].state != NEEDLESS
            overlay.job.tick(1)
    sizes = section_sizes(graph.vertex_count, writer.count, 0)
    sections = {name: memoryview(writer.sections.get(name, b""))[: sizes[name]] for name in sizes}
    return StoredHierarchy(graph.directed, graph.edge_count, shortcuts, sections)


class Writer(Kernel):
    def __init__(self, overlay: Overlay) -> None:
        Kernel.__init__(self, overlay.job)
        self.overlay = overlay
        self.sections: dict[str, Buffer] = {}
        self.count = 0
        sizes = section_sizes(overlay.graph.vertex_count, overlay.arc_count, 0)
        self.details = cast(pointer[Detail], self.section("details", sizes["details"]))
        self.costs = cast(p_double, self.section("costs", sizes["costs"]))
        self.heads = cast(pointer[uint32], self.section("heads", sizes["heads"]))
        self.bounds = cast(pointer[uint32], self.section("bounds", sizes["bounds"]))
        self.slots = self.int32s(overlay.arc_count)
        self.twins = self.int32s(overlay.graph.vertex_count)

    def section(self, name: str, size: int64) -> p_void:
        buffer = Buffer(self.job, size)
        self.sections[name] = buffer
        return buffer.data

    def pack_ids(self) -> int32:
        graph = self.overlay.graph
        count: int64 = graph.vertex_count
        order = graph.by_id(NULL)
        by_id = order.int32s()
        ids = cast(pointer[int64], self.section("ids", 8 * count))
        positions = cast(pointer[uint32], self.section("positions", 4 * count))
        places = cast(pointer[uint32], self.section("places", 4 * count))
        for place in range(count):
            ids[place] = graph.ids[by_id[place]]
            positions[place] = self.overlay.rank[self.overlay.from_graph[by_id[place]]]
            places[positions[place]] = place
            self.job.tick(1)
        return 0

    def pack_vertex(self, position: int64) -> int32:
        """Stores once an arc out and an arc in that are the same road: its twins."""
        vertex = self.overlay.order[position]
        outs = self.overlay.vertices[vertex].side + OUT
        ins = self.overlay.vertices[vertex].side + IN
        # twins[neighbour] holds the arc in plus one while it is unmatched, then its negative.
        for index in range(ins.count):
            self.twins[ins.items[index].vertex] = ins.items[index].arc + 1
        for index in range(outs.count if self.overlay.graph.directed else 0):
            neighbour = outs.items + index
            twin = self.twins[neighbour.vertex] - 1
            if twin != NONE:
                there, back = self.detail(neighbour.arc, vertex), self.detail(twin, vertex)
                if there.id == back.id and there.content.bits == back.content.bits:
                    self.twins[neighbour.vertex] = -twin - 1
                    continue
            self.append(neighbour, vertex)
        self.bounds[3 * position + 1] = self.count
        for index in range(outs.count):
            neighbour = outs.items + index
            if self.twins[neighbour.vertex] < 0:
                self.slots[-self.twins[neighbour.vertex] - 1] = self.count
            elif self.overlay.graph.directed:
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

    def detail(self, arc: int32, lower_end: int32) -> Detail:
        record = self.overlay.arcs + arc
        detail = declare(Detail)
        if record.first == NONE:
            detail.id = self.overlay.graph.edges[record.second].id
            detail.content.cost = record.cost
            return detail
        detail.id = self.overlay.id_of(self.overlay.middle(arc))
        from_tail: bint = record.tail == lower_end
        detail.content.halves.lower = self.slots[record.first if from_tail else record.second]
        detail.content.halves.upper = self.slots[record.second if from_tail else record.first]
        detail.content.bits |= LLONG_MIN
        return detail

    def append(self, neighbour: pointer[Neighbour], lower_end: int32) -> void:
        self.details[self.count] = self.detail(neighbour.arc, lower_end)
        self.costs[self.count] = neighbour.cost
        self.heads[self.count] = self.overlay.rank[neighbour.vertex]
        self.slots[neighbour.arc] = self.count
        self.count += 1
