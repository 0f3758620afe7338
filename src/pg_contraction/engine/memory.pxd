cimport cython
from pg_contraction.engine.job cimport Job

cdef class Buffer:
    cdef Job job
    cdef char *data
    cdef readonly long long size

    cdef bint try_reserve(self, long long size) noexcept nogil
    cdef int reserve(self, long long size) except -1 nogil
    cdef int clear(self, long long size) except -1 nogil

@cython.final
cdef class View:
    cdef Py_buffer borrowed
    cdef char *data
    cdef long long count

cdef class Kernel:
    cdef readonly Job job
    cdef list buffers

    cdef void *allocate(self, long long count, long long item_size) except NULL
    cdef int *ints(self, long long count) except NULL
    cdef int *filled_ints(self, long long count, int value) except NULL
