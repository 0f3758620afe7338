cimport cython
from libc.string cimport memcpy
from pg_contraction.engine.runtime.job cimport Job
from pg_contraction.engine.runtime.memory cimport Buffer, Kernel
from pg_contraction.engine.runtime.numbers cimport int32, int64

@cython.final
cdef class Column(Buffer):
    cdef readonly int64 count
    cdef readonly bint holds_floats

    cdef int32 sort_from(self, int64 start, Buffer scratch) except -1 nogil

    cdef inline int32 put(self, int64 value) except -1 nogil:
        if 8 * self.count + 8 > self.size:
            self.reserve(8 * self.count + 8)
        self.int64s()[self.count] = value
        self.count += 1
        return 0

    cdef inline int64 *extend(self, int64 count) except NULL nogil:
        """Adds that many values, which the caller fills in."""
        self.reserve(8 * (self.count + count))
        self.count += count
        return self.int64s() + self.count - count

    cdef inline int32 put_float(self, double value) except -1 nogil:
        self.put(0)
        self.doubles()[self.count - 1] = value
        return 0

@cython.final
cdef class Lists:
    cdef readonly Column values, bounds

    cdef int32 end_list(self) except -1 nogil

@cython.final
cdef class Blobs(Buffer):
    cdef int64 used, start
    cdef readonly Column starts, sizes

    cdef int32 end_value(self) except -1 nogil

    cdef inline int32 append(self, void *content, int64 size) except -1 nogil:
        if self.used + size > self.size:
            self.reserve(self.used + size)
        memcpy(self.data + self.used, content, size)
        self.used += size
        return 0

cdef class Rows(Kernel):
    cdef readonly dict columns

    cdef bint fill(self) except -1 nogil

cdef Column column_of(Job job, ids)
cdef Column distinct_ids(Job job, ids)

cdef enum:
    BATCH_ROWS = 8192
    BATCH_VALUES = 131072
    BATCH_BYTES = 262144
