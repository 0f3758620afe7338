cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.part_joiner cimport PartJoiner
from pg_contraction.engine.geometry.records cimport XY, XYZ
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.geometry.shape_reader cimport ShapeReader
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

@cython.final
cdef class LineList(Kernel):
    cdef ShapeReader reader
    cdef PartJoiner joiner
    cdef bint are_edges
    cdef readonly bint keeps_z, has_z
    cdef XY *points
    cdef double *heights  # by coordinate, if it `has_z`
    cdef int32 *bounds  # by line
    cdef int32 *rows  # by line
    cdef Array point_memory, height_memory, bound_memory, row_memory
    cdef readonly int64 count, row_count, srid
    cdef readonly str first_name, first_off_the_globe, first_joined_at_180
    cdef readonly object missing, without_z, with_no_data
    cdef readonly dict other_srids

    cdef Lines as_lines(self, int64 srid, bint is_geographic)
    cdef int32 take(self, Shape shape, bint is_null, int64 row, name_of) except -1
    cdef int32 inspect(self, Shape shape, int64 row, name_of) except -1
    cdef int32 add_line(self, XYZ *points, int64 count) except -1
