from pg_contraction.engine.change_rows cimport ChangeRows
from pg_contraction.engine.columns cimport Column
from pg_contraction.engine.memory cimport Buffer
from pg_contraction.engine.overlay cimport Overlay

cdef class HierarchyRows(ChangeRows):
    cdef Overlay overlay
    cdef Column metrics, orders, stack
    cdef Buffer scratch
    cdef int *shortcuts_over

    cdef int write_vertex(self, int vertex) except -1 nogil
    cdef int write_shortcut(self, int index) except -1 nogil
