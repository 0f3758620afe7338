cimport cython
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.hierarchy.records cimport Adjacency, Arc, Vertex
from pg_contraction.engine.runtime cimport Array, Kernel, Slabs, int32, int64

@cython.final
cdef class Overlay(Kernel):
    cdef readonly Graph graph
    cdef readonly int32 arc_count, input_arc_count, ranked_count
    cdef bint directed, is_mirrored
    cdef int32 incoming
    cdef double margin
    cdef Vertex *vertices
    cdef Arc *arcs
    cdef int32 *rank
    cdef int32 *order
    cdef int32 *from_graph  # the overlay numbers the vertices in its own way
    cdef int32 *to_graph
    cdef Array arc_memory
    cdef Slabs slabs

    cdef int32 add_edges(self) except -1
    cdef int32 add_edge(self, int32 row) except -1 nogil
    cdef int32 add_arc(self, int32 tail, int32 head, double cost, int32 first, int32 second) except -1 nogil
    cdef int32 add_shortcut(self, int32 middle, int32 first, int32 second) except -1 nogil
    cdef int32 attach(self, Adjacency *adjacency, int32 vertex, double cost) except -1 nogil
    cdef void tidy(self, int32 vertex, int32 *places) noexcept nogil

    cdef inline int32 across(self, int32 arc, int32 vertex) noexcept nogil:
        return self.arcs[arc].tail ^ self.arcs[arc].head ^ vertex

    cdef inline int32 middle(self, int32 shortcut) noexcept nogil:
        return self.across(self.arcs[shortcut].first, self.arcs[shortcut].tail)

    cdef inline int64 id_of(self, int32 vertex) noexcept nogil:
        return self.graph.ids[self.to_graph[vertex]]

cdef bint is_symmetric(Graph graph) except -1
