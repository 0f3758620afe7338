"""The input: rows of edges, their vertices numbered by first appearance."""

import os
from typing import Any

import cython
from cython.cimports.libc.math import isnan
from cython.cimports.pg_contraction.engine.inline import NONE, PROBE_STEP, scramble, table_put
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel, View
from cython.cimports.pg_contraction.engine.records import Edge
from cython.cimports.pg_contraction.engine.sorting import sort_ids
from cython.cimports.pg_contraction.engine.system import prefetch

from pg_contraction.errors import InputError

# Unknown to users, so that no choice of ids can pile up in the table. Results do not depend on it.
HASH_SEED = int.from_bytes(os.urandom(8), "little")
ROWS_AT_A_TIME = cython.declare(cython.longlong, 16384)


class Follower:
    """Something built from a graph's rows as they arrive."""

    def catch_up(self) -> cython.int:
        return 0


class Graph(Kernel):
    def __init__(self, job: Job, directed: cython.bint) -> None:
        Kernel.__init__(self, job)
        self.directed = directed
        self.row_count = 0
        self.edge_count = 0
        self.vertex_count = 0
        self.edge_memory = Buffer(job)
        self.id_memory = Buffer(job)
        self.table = Buffer(job, 64 * 4)
        self.mask = 63
        self.seed = HASH_SEED

    def add(
        self,
        ids: Any,
        sources: Any,
        targets: Any,
        costs: Any,
        reverse_costs: Any,
        follower: Follower | None = None,
    ) -> None:
        """Appends rows from three int64 and two float64 buffers. The last may be None."""
        given = [ids, sources, targets, costs] + ([] if reverse_costs is None else [reverse_costs])
        views = [View(buffer, 8) for buffer in given]
        count: cython.longlong = cython.cast(View, views[0]).count
        columns = cython.declare(cython.p_char[5])
        columns[4] = cython.NULL
        for index in range(len(views)):
            view: View = views[index]
            if view.count != count:
                raise InputError("The columns of the edges differ in length")
            columns[index] = view.data
        with cython.nogil:
            self.add_rows(columns, count)
            if follower is not None:
                follower.catch_up()

    def add_rows(self, data: cython.pp_char, count: cython.longlong) -> cython.int:
        self.job.check_count(self.row_count + count, b"edges")
        two_way: cython.bint = data[4] != cython.NULL
        for row in range(count):
            if row % ROWS_AT_A_TIME == 0:
                self.make_room(min(count - row, ROWS_AT_A_TIME))
            for end in range(1, 3 if row + 8 < count else 1):
                coming = cython.cast(cython.p_longlong, data[end])[row + 8]
                prefetch(self.table.data + 4 * self.first_slot(coming))
            edge = self.edges + self.row_count
            edge.id = cython.cast(cython.p_longlong, data[0])[row]
            edge.cost = cython.cast(cython.p_double, data[3])[row]
            edge.reverse_cost = cython.cast(cython.p_double, data[4])[row] if two_way else -1.0
            if isnan(edge.cost) or isnan(edge.reverse_cost):
                with cython.gil:
                    raise InputError(
                        "Unexpected NaN in column "
                        f"{'cost' if isnan(edge.cost) else 'reverse_cost'}",
                        detail=f"The edge with id {edge.id} has a cost that is not a number.",
                        hint="A negative cost closes that direction.",
                    )
            edge.source = edge.target = NONE
            if edge.cost >= 0 or edge.reverse_cost >= 0:
                edge.source = self.intern(cython.cast(cython.p_longlong, data[1])[row])
                edge.target = self.intern(cython.cast(cython.p_longlong, data[2])[row])
                self.edge_count += 1
            self.row_count += 1
        return self.job.check_count(self.vertex_count, b"vertices")

    def make_room(self, rows: cython.longlong) -> cython.int:
        self.job.check_count(self.vertex_count, b"vertices")
        self.job.advance(rows)
        most_vertices = self.vertex_count + 2 * rows
        self.edge_memory.reserve((self.row_count + rows) * cython.sizeof(Edge))
        self.edges = cython.cast(cython.pointer[Edge], self.edge_memory.data)
        self.id_memory.reserve(most_vertices * 8)
        self.ids = cython.cast(cython.p_longlong, self.id_memory.data)
        slots: cython.longlong = self.mask + 1
        if 3 * most_vertices > 2 * slots:
            while 2 * most_vertices > slots:
                slots *= 2
            self.table.clear(slots * 4)
            self.mask = slots - 1
            for vertex in range(self.vertex_count):
                slot = self.first_slot(self.ids[vertex])
                table_put(cython.cast(cython.p_int, self.table.data), self.mask, slot, vertex + 1)
                self.job.tick(1)
        return 0

    def first_slot(self, vertex_id: cython.longlong) -> cython.ulonglong:
        """Runs of 16 ids share a cache line, since close ids tend to come in close rows."""
        bits = cython.cast(cython.ulonglong, vertex_id)
        return (scramble((bits >> 4) ^ self.seed) + (bits & 15)) & self.mask

    def slot_for(self, vertex_id: cython.longlong) -> cython.p_int:
        """The table's slot for an id: it holds the vertex plus one, or zero if the id is new."""
        slots = cython.cast(cython.p_int, self.table.data)
        slot = self.first_slot(vertex_id)
        while slots[slot] != 0 and self.ids[slots[slot] - 1] != vertex_id:
            slot = (slot + PROBE_STEP) & self.mask
        return slots + slot

    def find(self, vertex_id: cython.longlong) -> cython.int:
        return self.slot_for(vertex_id)[0] - 1

    def intern(self, vertex_id: cython.longlong) -> cython.int:
        slot = self.slot_for(vertex_id)
        if slot[0] == 0:
            self.ids[self.vertex_count] = vertex_id
            self.vertex_count += 1
            slot[0] = self.vertex_count
        return slot[0] - 1

    def by_id(self, left_out: cython.p_char) -> Buffer:
        """The vertices by ascending id, as int32, but for those marked in `left_out` if any."""
        count: cython.longlong = self.vertex_count
        if left_out != cython.NULL:
            for vertex in range(self.vertex_count):
                count -= left_out[vertex]
        order, key_memory = Buffer(self.job, 4 * count), Buffer(self.job, 8 * count)
        scratch = Buffer(self.job)
        vertices = cython.cast(cython.p_int, order.data)
        keys = cython.cast(cython.p_longlong, key_memory.data)
        count = 0
        with cython.nogil:
            for vertex in range(self.vertex_count):
                if left_out == cython.NULL or not left_out[vertex]:
                    vertices[count], keys[count] = vertex, self.ids[vertex]
                    count += 1
                self.job.tick(1)
            sort_ids(keys, vertices, count, scratch)
        return order

    def mark(self, vertex_ids: Any, marks: cython.p_char) -> cython.int:
        """Sets the mark of each vertex in an int64 buffer, passing over unknown ids."""
        wanted = View(vertex_ids, 8)
        for index in range(wanted.count):
            vertex = self.find(cython.cast(cython.p_longlong, wanted.data)[index])
            if vertex != NONE:
                marks[vertex] = True
            self.job.tick(1)
        return 0
