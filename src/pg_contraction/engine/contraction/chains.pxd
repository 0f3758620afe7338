cimport cython
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.runtime cimport NONE, Column, Kernel, int32, int64

@cython.final
cdef class Chains(Kernel):
    cdef Graph graph
    cdef int32 *partners
    cdef int64 *kinds
    cdef readonly Column starts

    cdef int32 join_at(self, int32 *ends, int32 count) noexcept nogil
    cdef bint may_join(self, int32 one, int32 other) noexcept nogil
    cdef int32 find_start(self, int32 row, char *seen) except -1 nogil

    cdef inline int32 vertex_at(self, int32 end) noexcept nogil:
        return self.graph.edges[end >> 1].target if end & 1 else self.graph.edges[end >> 1].source

    cdef inline double cost_from(self, int32 end) noexcept nogil:
        return self.graph.edges[end >> 1].reverse_cost if end & 1 else self.graph.edges[end >> 1].cost

    cdef inline bint joins_nothing(self, int32 row) noexcept nogil:
        return self.partners[2 * row] == NONE and self.partners[2 * row + 1] == NONE
