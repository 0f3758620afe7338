cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport Spot
from pg_contraction.engine.runtime cimport Blobs, int32, int64, uint32

@cython.final
cdef class Pen:
    cdef Lines lines  # or None
    cdef Blobs page
    cdef int64 count_index
    cdef uint32 count
    cdef Spot last
    cdef bint unwraps

    cdef int32 begin(self) except -1 nogil
    cdef int32 begin_parts(self, uint32 count) except -1 nogil
    cdef int32 begin_part(self) except -1 nogil
    cdef int32 write_head(self, uint32 kind, uint32 srid, uint32 count) except -1 nogil
    cdef int32 add(self, Spot spot) except -1 nogil
    cdef int32 write(self, Spot spot) except -1 nogil
    cdef int32 draw(self, Spot start, Spot end, bint is_backward) except -1 nogil
    cdef int32 follow(self, int32 way, double low, double high) except -1 nogil
    cdef int32 end_part(self) except -1 nogil
    cdef int32 end(self) except -1 nogil
