cimport cython
from pg_contraction.engine.graph.edge_table cimport Numbering
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.runtime cimport Buffer, Kernel, int32, int64
from pg_contraction.engine.stored.records cimport Halves

@cython.final
cdef class Writer(Kernel):
    cdef Overlay overlay
    cdef Numbering numbering
    cdef Buffer ranks
    cdef Halves *halves
    cdef double *costs
    cdef int32 *heads
    cdef int32 *bounds
    cdef int32 *slots
    cdef int32 *twins
    cdef int64 count

    cdef void fetch_ahead(self, int64 index) noexcept nogil
    cdef int32 pack_vertex(self, int64 position) except -1 nogil
    cdef bint are_twins(self, int32 arc_out, int32 arc_in, int32 lower_end) noexcept nogil
    cdef Halves halves_of(self, int32 arc, int32 lower_end) noexcept nogil
    cdef void append(self, int32 arc, int32 lower_end) noexcept nogil
