"""The input: rows of edges, their vertices numbered by first appearance."""

import os

from cython import NULL, address, bint, cast, declare, gil, nogil, p_char, pointer, sizeof
from cython.cimports.libc.math import isnan
from cython.cimports.pg_contraction.engine.graph.input_graph import Edge
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    PROBE_STEP,
    Buffer,
    Column,
    Job,
    Kernel,
    View,
    growing,
    int32,
    int64,
    prefetch,
    scramble,
    sort_ids,
    table_put,
    uint64,
)

from pg_contraction.errors import InputError, nan_cost

# Unknown to users, so that no choice of ids can pile up in the table. Results do not depend on it.
HASH_SEED = int.from_bytes(os.urandom(8), "little")
ROWS_AT_A_TIME = declare(int64, 16384)


class Follower:
    """Something built from a graph's rows as they arrive."""

    def catch_up(self) -> int32:
        return 0


class Graph(Kernel):
    """The edges as they are read, with their vertices numbered.

    With `is_customizable`, a row that is closed both ways still has its vertices.
    """

    def __init__(self, job: Job, directed: bint, is_customizable: bint = False) -> None:
        Kernel.__init__(self, job)
        self.directed = directed
        self.is_customizable = is_customizable
        self.row_count = 0
        self.edge_count = 0
        self.vertex_count = 0
        self.edge_memory = growing(job, address(self.edges), sizeof(Edge))
        self.id_memory = growing(job, address(self.ids), sizeof(int64))
        self.table, self.left_out = Buffer(job, 64 * 4), Column(job)
        self.mask, self.id_bits, self.is_direct = 63, 0, False
        self.seed = HASH_SEED

    def add(
        self,
        ids: object,
        sources: object,
        targets: object,
        costs: object,
        reverse_costs: object,
        follower: Follower | None = None,
    ) -> None:
        """Appends rows from three int64 and two float64 buffers. The last may be None."""
        id_view, cost_view = View(ids, 8), View(costs, 8)
        source_view, target_view = View(sources, 8), View(targets, 8)
        reverse_view: View | None = None if reverse_costs is None else View(reverse_costs, 8)
        for view in source_view, target_view, cost_view, reverse_view:
            if view is not None and len(view) != id_view.count:
                raise InputError("The columns of the edges differ in length")
        with nogil:
            self.add_rows(id_view, source_view, target_view, cost_view, reverse_view)
            if follower is not None:
                follower.catch_up()

    def add_rows(
        self, ids: View, sources: View, targets: View, costs: View, reverse_costs: View | None
    ) -> int32:
        self.job.check_count(self.row_count + ids.count, b"edges")
        for row in range(ids.count):
            if row % ROWS_AT_A_TIME == 0:
                coming = min(ids.count - row, ROWS_AT_A_TIME)
                for index in range(row, row + coming):
                    self.id_bits |= sources.int64s()[index] | targets.int64s()[index]
                self.make_room(coming)
            if row + 8 < ids.count:
                prefetch(self.table.int32s() + self.first_slot(sources.int64s()[row + 8]))
                prefetch(self.table.int32s() + self.first_slot(targets.int64s()[row + 8]))
            edge = self.edges + self.row_count
            edge.id, edge.cost = ids.int64s()[row], costs.doubles()[row]
            edge.reverse_cost = -1.0 if reverse_costs is None else reverse_costs.doubles()[row]
            if isnan(edge.cost) or isnan(edge.reverse_cost):
                with gil:
                    raise nan_cost(edge.id, not isnan(edge.cost))
            edge.source = edge.target = NONE
            is_open: bint = edge.cost >= 0 or edge.reverse_cost >= 0
            if is_open or self.is_customizable:
                edge.source = self.intern(sources.int64s()[row])
                edge.target = self.intern(targets.int64s()[row])
                self.edge_count += is_open
            else:
                self.left_out.put(self.row_count)
                self.left_out.put(sources.int64s()[row])
                self.left_out.put(targets.int64s()[row])
            self.row_count += 1
        return self.job.check_count(self.vertex_count, b"vertices")

    def make_room(self, rows: int64) -> int32:
        self.job.check_count(self.vertex_count, b"vertices")
        self.job.advance(rows)
        most_vertices = self.vertex_count + 2 * rows
        self.edge_memory.hold(self.row_count + rows)
        self.id_memory.hold(most_vertices)
        slots: int64 = self.mask + 1
        if 3 * most_vertices > 2 * slots or (self.is_direct and self.id_bits > self.mask):
            while 3 * most_vertices > 2 * slots:
                slots *= 2
            self.table.clear(slots * 4)
            self.mask = slots - 1
            self.is_direct = self.id_bits <= self.mask
            for vertex in range(self.vertex_count):
                slot = self.first_slot(self.ids[vertex])
                table_put(self.table.int32s(), self.mask, slot, vertex + 1)
                self.job.tick(1)
        return 0

    def first_slot(self, vertex_id: int64) -> uint64:
        """Returns where the search for an id begins in the table.

        While all ids are smaller than the table, as those from 1 up are, each is its own slot.
        Otherwise runs of 16 ids share a cache line, since close ids tend to come in close rows.
        """
        bits = cast(uint64, vertex_id)
        if self.is_direct:
            return bits & self.mask
        return (scramble((bits >> 4) ^ self.seed) + (bits & 15)) & self.mask

    def slot_for(self, vertex_id: int64) -> pointer[int32]:
        """Returns the table's slot for an id.

        It holds the vertex plus one, or zero if the id is new.
        """
        slots = self.table.int32s()
        slot = self.first_slot(vertex_id)
        while not self.is_direct and slots[slot] != 0 and self.ids[slots[slot] - 1] != vertex_id:
            slot = (slot + PROBE_STEP) & self.mask
        return slots + slot

    def find(self, vertex_id: int64) -> int32:
        if self.is_direct and cast(uint64, vertex_id) > self.mask:
            return NONE
        return self.slot_for(vertex_id)[0] - 1

    def intern(self, vertex_id: int64) -> int32:
        slot = self.slot_for(vertex_id)
        if slot[0] == 0:
            self.ids[self.vertex_count] = vertex_id
            self.vertex_count += 1
            slot[0] = self.vertex_count
        return slot[0] - 1

    def by_id(self, left_out: p_char) -> Buffer:
        """Returns the vertices by ascending id, as int32, but for those marked in `left_out` if
        any.
        """
        count: int64 = self.vertex_count
        if left_out != NULL:
            for vertex in range(self.vertex_count):
                count -= left_out[vertex]
        order, key_memory = Buffer(self.job, 4 * count), Buffer(self.job, 8 * count)
        scratch = Buffer(self.job)
        vertices = order.int32s()
        keys = key_memory.int64s()
        count = 0
        with nogil:
            for vertex in range(self.vertex_count):
                if left_out == NULL or not left_out[vertex]:
                    vertices[count], keys[count] = vertex, self.ids[vertex]
                    count += 1
                self.job.tick(1)
            sort_ids(keys, vertices, count, scratch)
        return order

    def mark(self, vertex_ids: object, marks: p_char) -> int32:
        """Sets the mark of each vertex in an int64 buffer, passing over unknown ids."""
        wanted = View(vertex_ids, 8)
        for index in range(wanted.count):
            vertex = self.find(wanted.int64s()[index])
            if vertex != NONE:
                marks[vertex] = True
            self.job.tick(1)
        return 0
