cimport cython
from pg_contraction.engine.runtime cimport Array, Buffer, Column, Kernel, View, int32, int64, uint64

cdef enum:  # the arcs that leave a vertex, and those that enter it
    OUT = 0
    IN = 1

cdef struct Edge:
    int64 id
    int32 source  # NONE, like target, in a row that gives no arc
    int32 target
    double cost
    double reverse_cost

cdef class Follower:
    cdef int32 catch_up(self) except -1 nogil

@cython.final
cdef class Graph(Kernel):
    cdef readonly bint directed, is_customizable
    cdef readonly int32 row_count, edge_count, vertex_count
    cdef Edge *edges
    cdef int64 *ids
    cdef Buffer table
    cdef Column left_out  # for each row that gives no arc: its number, its source and its target
    cdef Array edge_memory, id_memory
    cdef uint64 mask, seed, id_bits
    cdef bint is_direct

    cdef uint64 first_slot(self, int64 vertex_id) noexcept nogil
    cdef int32 *slot_for(self, int64 vertex_id) noexcept nogil
    cdef int32 find(self, int64 vertex_id) noexcept nogil
    cdef int32 intern(self, int64 vertex_id) noexcept nogil
    cdef int32 add_rows(
        self, View ids, View sources, View targets, View costs, View reverse_costs
    ) except -1 nogil
    cdef int32 make_room(self, int64 rows) except -1 nogil
    cdef Buffer by_id(self, char *left_out)
    cdef int32 mark(self, vertex_ids, char *marks) except -1
