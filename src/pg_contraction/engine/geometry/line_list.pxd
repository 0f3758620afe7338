cimport cython
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.geometry.shape_reader cimport ShapeReader
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

@cython.final
cdef class LineList(Kernel):
    cdef ShapeReader reader
    cdef bint are_edges
    cdef XY *points
    cdef int32 *bounds  # by line
    cdef int32 *rows  # by line
    cdef Array point_memory, bound_memory, row_memory
    cdef int64 count
    cdef readonly int64 row_count, srid, missing_count
    cdef readonly str first_name, first_missing, first_off_the_globe

    cdef int32 take(self, Shape shape, bint is_null, int64 row, name_of) except -1
    cdef int32 add_line(self, XY *points, int64 count) except -1
