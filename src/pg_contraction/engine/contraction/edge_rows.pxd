from pg_contraction.engine.contraction.contracted_vertices cimport ContractedVertices
from pg_contraction.engine.contraction.link_graph cimport LinkGraph
from pg_contraction.engine.contraction.new_ids cimport NewIds
from pg_contraction.engine.graph.input_graph cimport Edge, Graph
from pg_contraction.engine.runtime cimport Column, Lists, Rows, int32, int64

cdef class EdgeRows(Rows):
    cdef Graph graph
    cdef NewIds new_ids
    cdef Column ids, sources, targets, costs, reverse_costs, is_new
    cdef Lists vertices, paths
    cdef int64 next_item, item_count

    cdef bint fill(self) except -1 nogil
    cdef int32 write_input(self, int32 row) except -1 nogil
    cdef int32 write_new(self, int32 index) except -1 nogil
    cdef int32 put_edge(self, Edge *edge, bint is_new) except -1 nogil

cdef class ContractedEdgeRows(EdgeRows):
    cdef LinkGraph linked
    cdef ContractedVertices contents
    cdef Column stack

    cdef int32 write_input(self, int32 row) except -1 nogil
    cdef int32 write_new(self, int32 index) except -1 nogil
    cdef int32 write_path(self, int32 index) except -1 nogil
