from pg_contraction.engine.columns cimport Column, Lists, Rows
from pg_contraction.engine.graph cimport Graph
from pg_contraction.engine.holdings cimport Holdings
from pg_contraction.engine.link_graph cimport LinkGraph
from pg_contraction.engine.memory cimport Buffer

cdef class ChangeRows(Rows):
    cdef Graph graph
    cdef Column is_edge, ids, sources, targets, costs
    cdef Lists contracted
    cdef Buffer by_id
    cdef long long next_item, vertex_count, item_count, shortcuts_written

    cdef bint fill(self) except -1 nogil
    cdef int write_vertex(self, int vertex) except -1 nogil
    cdef int write_shortcut(self, int index) except -1 nogil
    cdef int put_vertex(self, int vertex) except -1 nogil
    cdef int put_shortcut(self, int source, int target, double cost) except -1 nogil

cdef class ContractionRows(ChangeRows):
    cdef LinkGraph linked
    cdef Holdings holdings

    cdef int write_vertex(self, int vertex) except -1 nogil
    cdef int write_shortcut(self, int index) except -1 nogil
