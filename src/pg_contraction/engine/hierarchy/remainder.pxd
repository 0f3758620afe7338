cimport cython
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.peeling cimport Peeler
from pg_contraction.engine.hierarchy.records cimport Adjacency, Arc, Vertex
from pg_contraction.engine.runtime cimport Column, Kernel, Slabs, int32

@cython.final
cdef class Remainder(Kernel):
    cdef Overlay overlay
    cdef int32 count, incoming, first_shortcut
    cdef Vertex *vertices
    cdef int32 *rank
    cdef int32 *to_graph
    cdef int32 *from_graph  # this and the stack last only while it takes over
    cdef int32 *stack
    cdef int32 numbered, depth
    cdef Column adopted
    cdef Slabs slabs

    cdef int32 take_over(self, Peeler peeler) except -1
    cdef int32 number(self, Peeler peeler, int32 vertex) except -1 nogil
    cdef int32 adopt(self, int32 arc) except -1 nogil
    cdef int32 add_arc(self, int32 arc) except -1 nogil
    cdef int32 attach(self, Adjacency *adjacency, int32 vertex, int32 arc) except -1 nogil
    cdef int32 reserve(self, Adjacency *adjacency, int32 count) except -1 nogil
    cdef void tidy(self, int32 vertex, int32 *indices) noexcept nogil
    cdef int32 hand_back(self) except -1 nogil
    cdef void restore(self, Arc *arc) noexcept nogil
