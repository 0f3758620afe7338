cimport cython
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.runtime cimport Array, Column, Kernel, int32, int64

@cython.final
cdef class Shape(Kernel):
    cdef int64 kind, srid, count
    cdef XY *points
    cdef Array memory
    cdef Column part_ends

    cdef void clear(self) noexcept
    cdef int32 set_srid(self, int64 srid) except -1
    cdef int32 add(self, double x, double y) except -1
    cdef int32 end_part(self) except -1
    cdef int64 part_start(self, int64 part) noexcept
    cdef int32 join_parts(self) except -1
    cdef int32 append_part(self, int64 part, bint is_backward) except -1
    cdef int64 next_part(self, char *is_used, int64 first) except *

cdef void turn_round(XY *points, int64 count) noexcept nogil
