cimport cython
from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.graph.road_graph cimport Moves
from pg_contraction.engine.runtime cimport Array, Kernel, Queued, int32, int64

@cython.final
cdef class PartialCustomization(Kernel):
    cdef ChordalGraph graph
    cdef Moves moves
    cdef Array heap_memory
    cdef Queued *heap
    cdef int64 size

    cdef int32 queue_way(self, int32 way) except -1 nogil
    cdef int32 queue(self, int32 lower, int32 arc) except -1 nogil
    cdef bint settle(self, int64 budget) except -1 nogil
    cdef int32 pass_on(self, int32 lower, int32 arc, double *old, bint *has_changed) except -1 nogil
