from pg_contraction.engine.contraction.contracted_vertices cimport ContractedVertices
from pg_contraction.engine.contraction.link_graph cimport LinkGraph
from pg_contraction.engine.graph cimport Edge, Graph
from pg_contraction.engine.runtime cimport Column, Lists, Rows, int32, int64

cdef class EdgeRows(Rows):
    cdef Graph graph
    cdef LinkGraph linked
    cdef ContractedVertices contents
    cdef Column ids, sources, targets, costs, reverse_costs, is_new, stack
    cdef Lists contracted, paths
    cdef int64 next_item, item_count, last_id
    cdef char *taken

    cdef int32 plan_ids(self) except -1
    cdef int64 new_id(self) noexcept nogil
    cdef bint fill(self) except -1 nogil
    cdef int32 put_edge(self, Edge *edge, bint is_new) except -1 nogil
    cdef int32 write_shortcut(self, int32 index) except -1 nogil
    cdef int32 write_path(self, int32 index) except -1 nogil
