cimport cython
from pg_contraction.engine.graph cimport Graph
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.pool cimport Pool
from pg_contraction.engine.records cimport Adjacency, Arc, Vertex

@cython.final
cdef class Overlay(Kernel):
    cdef readonly Graph graph
    cdef readonly int arc_count, input_arc_count, ranked_count
    cdef int incoming
    cdef double margin
    cdef Vertex *vertices
    cdef Arc *arcs
    cdef int *rank
    cdef int *order
    cdef int *from_graph  # the overlay numbers the vertices in its own way
    cdef int *to_graph
    cdef Buffer arc_memory
    cdef Pool pool

    cdef int add_edges(self) except -1
    cdef int add_edge(self, int row) except -1 nogil
    cdef int add_arc(self, int tail, int head, double cost, int first, int second) except -1 nogil
    cdef int add_shortcut(self, int middle, int first, int second) except -1 nogil
    cdef int attach(self, Adjacency *adjacency, int vertex, double cost) except -1 nogil
    cdef void tidy(self, int vertex, int *places) noexcept nogil

    cdef inline int across(self, int arc, int vertex) noexcept nogil:
        return self.arcs[arc].tail ^ self.arcs[arc].head ^ vertex

    cdef inline int middle(self, int shortcut) noexcept nogil:
        return self.across(self.arcs[shortcut].first, self.arcs[shortcut].tail)

    cdef inline long long id_of(self, int vertex) noexcept nogil:
        return self.graph.ids[self.to_graph[vertex]]
