from pg_contraction.engine.link_graph cimport LinkGraph
from pg_contraction.engine.memory cimport Buffer, Kernel

cdef class Method(Kernel):
    cdef LinkGraph graph
    cdef Buffer heap
    cdef char *queued
    cdef int heap_size, unscanned, changes_seen

    cdef bint eligible(self, int vertex) noexcept nogil
    cdef int contract(self, int vertex) except -1 nogil
    cdef bint may_contract(self, int vertex) noexcept nogil
    cdef int lowest_eligible(self) except -2 nogil
