cimport cython
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.runtime cimport int32, int64, uint64

@cython.final
cdef class WkbReader:
    cdef Shape shape
    cdef unsigned char *cursor
    cdef unsigned char *end
    cdef bint is_little, has_z
    cdef int64 coordinate_size

    cdef int32 read(self, unsigned char *content, int64 size) except -1
    cdef int64 header(self, bint is_outer) except *
    cdef int32 part(self, int64 kind) except -1
    cdef int32 require(self, int64 size) except -1
    cdef int64 word(self) except *
    cdef double number(self, unsigned char *start) noexcept
