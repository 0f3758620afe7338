cimport cython
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.geometry.wkb cimport WkbReader
from pg_contraction.engine.geometry.wkt cimport WktReader
from pg_contraction.engine.runtime cimport Buffer, Kernel, View, int32, int64

@cython.final
cdef class ShapeReader(Kernel):
    cdef Shape shape
    cdef WkbReader binary
    cdef WktReader text
    cdef View values
    cdef Buffer unpacked
    cdef int64 position

    cdef int32 start(self, values) except -1
    cdef bint has_more(self) noexcept
    cdef bint read_next(self) except -1
    cdef int32 read_hex(self, unsigned char *content, int64 size) except -1

cdef int32 hex_digit(unsigned char character) noexcept nogil
