from pg_contraction.engine.contraction.edge_rows cimport EdgeRows
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.runtime cimport Column, int32

cdef class ShortcutPaths(EdgeRows):
    cdef Overlay overlay
    cdef Column stack

    cdef int32 write_input(self, int32 row) except -1 nogil
    cdef int32 write_new(self, int32 index) except -1 nogil
