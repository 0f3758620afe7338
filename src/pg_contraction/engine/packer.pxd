cimport cython
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.overlay cimport Overlay
from pg_contraction.engine.records cimport Detail, Neighbour

@cython.final
cdef class Packer(Kernel):
    cdef Overlay overlay
    cdef dict sections
    cdef Detail *details
    cdef double *costs
    cdef unsigned int *heads
    cdef unsigned int *bounds
    cdef int *slots
    cdef int *twins
    cdef long long count

    cdef void *section(self, str name, long long size) except NULL
    cdef int pack_ids(self) except -1
    cdef int pack_vertex(self, long long position) except -1 nogil
    cdef Detail detail(self, int arc, int lower_end) noexcept nogil
    cdef void append(self, Neighbour *neighbour, int lower_end) noexcept nogil
