cimport cython
from pg_contraction.engine.geometry.records cimport XYZ
from pg_contraction.engine.runtime cimport Array, Column, Kernel, int32, int64

@cython.final
cdef class Shape(Kernel):
    cdef int64 kind, srid, count
    cdef bint has_z
    cdef XYZ *points
    cdef Array memory
    cdef Column part_ends

    cdef void clear(self) noexcept
    cdef int32 set_srid(self, int64 srid) except -1
    cdef int32 add(self, double x, double y, double z) except -1
    cdef int32 end_part(self) except -1
    cdef int64 part_start(self, int64 part) noexcept
