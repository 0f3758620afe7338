cimport cython
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.hierarchy.records cimport NEEDLESS, RETIRED, Arc
from pg_contraction.engine.runtime cimport Array, Buffer, Kernel, int32

@cython.final
cdef class Overlay(Kernel):
    cdef readonly Graph graph
    cdef readonly int32 arc_count, input_arc_count, ranked_count
    cdef bint directed, is_mirrored
    cdef double margin
    cdef Arc *arcs
    cdef int32 *order
    cdef int32 *upward  # the arcs that each vertex had when it was contracted, in order of rank
    cdef int32 *bounds  # by rank, into `upward`
    cdef int32 upward_count
    cdef Array arc_memory, upward_memory

    cdef int32 add_arc(
        self, int32 tail, int32 head, double cost, int32 first, int32 second
    ) except -1 nogil
    cdef int32 add_input(self, int32 row, int32 reverse) except -2 nogil
    cdef int32 add_shortcut(self, int32 middle, int32 first, int32 second) except -2 nogil
    cdef int32 settle(self, int32 older, int32 newer) noexcept nogil
    cdef int32 retire(self, int32 arc) except -1 nogil
    cdef int32 give_rank(self, int32 vertex) except -1 nogil
    cdef Buffer ranks(self)

    cdef inline int32 across(self, int32 arc, int32 vertex) noexcept nogil:
        return self.arcs[arc].tail ^ self.arcs[arc].head ^ vertex

    cdef inline int32 middle(self, int32 shortcut) noexcept nogil:
        return self.across(self.arcs[shortcut].first, self.arcs[shortcut].tail)

    cdef inline int32 start_of(self, Arc *shortcut) noexcept nogil:
        """In a row, an undirected one starts at its end of lower index."""
        return shortcut.tail if self.directed else min(shortcut.tail, shortcut.head)

    cdef inline void discard(self, int32 arc, bint is_older) noexcept nogil:
        """The loser of two parallel arcs. The older one may be part of a shortcut already."""
        self.arcs[arc].state = RETIRED if is_older else NEEDLESS

cdef bint is_symmetric(Graph graph) except -1
