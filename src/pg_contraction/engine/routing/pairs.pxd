cimport cython
from pg_contraction.engine.runtime cimport Column, Job, int32, int64

@cython.final
cdef class Pairs:
    cdef readonly Job job
    cdef readonly int64 count
    cdef readonly Column starts, ends
    cdef readonly bint is_product

    cdef int32 keep_distinct(self, starts, ends) except -1
    cdef int64 start(self, int64 index) noexcept nogil
    cdef int64 end(self, int64 index) noexcept nogil
