from pg_contraction.engine.contraction.contracted_vertices cimport ContractedVertices
from pg_contraction.engine.contraction.link_graph cimport LinkGraph
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.runtime cimport Buffer, Column, Lists, Rows, int32, int64

cdef class ChangeRows(Rows):
    cdef Graph graph
    cdef Column is_edge, ids, sources, targets, costs
    cdef Lists contracted
    cdef Buffer by_id
    cdef int64 next_item, vertex_count, item_count, shortcuts_written

    cdef bint fill(self) except -1 nogil
    cdef int32 write_vertex(self, int32 vertex) except -1 nogil
    cdef int32 write_shortcut(self, int32 index) except -1 nogil
    cdef int32 put_vertex(self, int32 vertex) except -1 nogil
    cdef int32 put_shortcut(self, int32 source, int32 target, double cost) except -1 nogil

cdef class ContractionRows(ChangeRows):
    cdef LinkGraph linked
    cdef ContractedVertices contents

    cdef int32 write_vertex(self, int32 vertex) except -1 nogil
    cdef int32 write_shortcut(self, int32 index) except -1 nogil
