from pg_contraction.engine.contraction.link_graph cimport LinkGraph
from pg_contraction.engine.runtime cimport Array, Kernel, Queued, int32

cdef class Method(Kernel):
    cdef LinkGraph graph
    cdef bint contract_sources
    cdef Queued *heap
    cdef Array heap_memory
    cdef char *queued
    cdef int32 heap_size, unscanned, changes_seen

    cdef bint eligible(self, int32 vertex) noexcept nogil
    cdef int32 contract(self, int32 vertex) except -1 nogil
    cdef bint may_contract(self, int32 vertex) noexcept nogil
    cdef int32 lowest_eligible(self) except -2 nogil
