from pg_contraction.engine.contraction.change_rows cimport ChangeRows
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.runtime cimport Buffer, Column, int32

cdef class HierarchyRows(ChangeRows):
    cdef Overlay overlay
    cdef Column metrics, orders, stack
    cdef Buffer ranks, scratch
    cdef int32 *shortcuts_over

    cdef int32 write_vertex(self, int32 vertex) except -1 nogil
    cdef int32 write_shortcut(self, int32 index) except -1 nogil
    cdef int32 end_shortcut(self, int32 source, int32 target, double cost) except -1 nogil
