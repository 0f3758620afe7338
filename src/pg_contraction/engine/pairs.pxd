cimport cython
from pg_contraction.engine.columns cimport Column
from pg_contraction.engine.job cimport Job

@cython.final
cdef class Pairs:
    cdef readonly Job job
    cdef readonly long long count
    cdef Column starts, ends
    cdef bint is_product

    cdef int keep_distinct(self, starts, ends) except -1
    cdef long long start(self, long long index) noexcept nogil
    cdef long long end(self, long long index) noexcept nogil
