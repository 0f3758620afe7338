cimport cython
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport Neighbour
from pg_contraction.engine.runtime cimport Kernel, int32, int64, uint32
from pg_contraction.engine.stored.records cimport Detail

@cython.final
cdef class Writer(Kernel):
    cdef Overlay overlay
    cdef dict sections
    cdef Detail *details
    cdef double *costs
    cdef uint32 *heads
    cdef uint32 *bounds
    cdef int32 *slots
    cdef int32 *twins
    cdef int64 count

    cdef void *section(self, str name, int64 size) except NULL
    cdef int32 pack_ids(self) except -1
    cdef int32 pack_vertex(self, int64 position) except -1 nogil
    cdef Detail detail(self, int32 arc, int32 lower_end) noexcept nogil
    cdef void append(self, Neighbour *neighbour, int32 lower_end) noexcept nogil
