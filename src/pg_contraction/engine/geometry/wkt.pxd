cimport cython
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.runtime cimport int32, int64

cdef extern from "Python.h":
    # Unlike strtod, it pays no heed to the locale.
    double PyOS_string_to_double(const char *text, char **end, void *overflow_error) except? -1

cdef enum:
    LONGEST_TOKEN = 400

@cython.final
cdef class WktReader:
    cdef Shape shape
    cdef unsigned char *start
    cdef unsigned char *cursor
    cdef unsigned char *end
    cdef int32 width  # how many numbers each coordinate has; zero until the first has shown it
    cdef bint is_tagged, third_is_m
    cdef char token[LONGEST_TOKEN + 1]

    cdef int32 read(self, unsigned char *content, int64 size) except -1
    cdef int64 type_named(self) except *
    cdef bint opens(self) except -1
    cdef int32 part(self, bint is_point) except -1
    cdef int32 coordinate(self) except -1
    cdef double number(self) except? -1
    cdef int32 peek(self) except -2
    cdef bint takes(self, char mark) except -1
    cdef int32 expect(self, char mark) except -1
    cdef int64 next_token(self) except *
    cdef object malformed(self, str wanted)

cdef bint is_blank(int32 character) noexcept nogil
cdef bint is_mark(int32 character) noexcept nogil
