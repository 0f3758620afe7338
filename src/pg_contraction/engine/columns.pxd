cimport cython
from pg_contraction.engine.job cimport Job
from pg_contraction.engine.memory cimport Buffer, Kernel

@cython.final
cdef class Column(Buffer):
    cdef readonly long long count
    cdef bint holds_floats

    cdef long long *ints(self) noexcept nogil
    cdef int put(self, long long value) except -1 nogil
    cdef int put_float(self, double value) except -1 nogil
    cdef int sort_from(self, long long start, Buffer scratch) except -1 nogil

@cython.final
cdef class Lists:
    cdef readonly Column values, bounds

    cdef int end_list(self) except -1 nogil

cdef class Rows(Kernel):
    cdef readonly tuple columns

    cdef Column int_column(self)
    cdef Column float_column(self)
    cdef Lists list_column(self)
    cdef bint fill(self) except -1 nogil

cdef Column distinct_ids(Job job, ids)

cdef enum:
    BATCH_ROWS = 8192
    BATCH_VALUES = 131072
