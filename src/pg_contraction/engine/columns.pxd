cimport cython
from pg_contraction.engine.job cimport Job
from pg_contraction.engine.memory cimport Buffer, Kernel

@cython.final
cdef class Column(Buffer):
    cdef readonly long long count
    cdef readonly bint holds_floats

    cdef int sort_from(self, long long start, Buffer scratch) except -1 nogil

    cdef inline long long *ints(self) noexcept nogil:
        return <long long *>self.data

    cdef inline int put(self, long long value) except -1 nogil:
        if 8 * self.count + 8 > self.size:
            self.reserve(8 * self.count + 8)
        self.ints()[self.count] = value
        self.count += 1
        return 0

    cdef inline int put_float(self, double value) except -1 nogil:
        self.put(0)
        (<double *>self.data)[self.count - 1] = value
        return 0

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
