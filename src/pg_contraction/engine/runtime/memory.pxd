cimport cython
from pg_contraction.engine.runtime.job cimport Job
from pg_contraction.engine.runtime.numbers cimport int32, int64, uint64

cdef class Buffer:
    cdef Job job
    cdef char *data
    cdef readonly int64 size

    cdef bint try_reserve(self, int64 size) noexcept nogil
    cdef int32 reserve(self, int64 size) except -1 nogil
    cdef int32 clear(self, int64 size) except -1 nogil
    cdef bytes first_bytes(self, int64 size)

    cdef inline int32 *int32s(self) noexcept nogil:
        return <int32 *>self.data

    cdef inline int64 *int64s(self) noexcept nogil:
        return <int64 *>self.data

    cdef inline double *doubles(self) noexcept nogil:
        return <double *>self.data

@cython.final
cdef class Array(Buffer):
    cdef void **items
    cdef int64 item_size, capacity

    cdef bint grow(self, int64 count) noexcept nogil

    cdef inline bint try_hold(self, int64 count) noexcept nogil:
        return count <= self.capacity or self.grow(count)

    cdef inline int32 hold(self, int64 count) except -1 nogil:
        if not self.try_hold(count):
            self.job.fail_allocation()
        return 0

@cython.final
cdef class View:
    cdef Py_buffer borrowed
    cdef char *data
    cdef int64 count

    cdef inline int32 *int32s(self) noexcept nogil:
        return <int32 *>self.data

    cdef inline int64 *int64s(self) noexcept nogil:
        return <int64 *>self.data

    cdef inline double *doubles(self) noexcept nogil:
        return <double *>self.data

cdef class Kernel:
    cdef readonly Job job
    cdef list buffers

    cdef Buffer own(self, int64 size)
    cdef int32 allocate(self, void *items, int64 count, int64 item_size) except -1
    cdef char *flags(self, int64 count) except NULL
    cdef int32 *int32s(self, int64 count) except NULL
    cdef int64 *int64s(self, int64 count) except NULL
    cdef uint64 *uint64s(self, int64 count) except NULL
    cdef double *doubles(self, int64 count) except NULL
    cdef int32 *filled_int32s(self, int64 count, int32 value) except NULL

cdef bytes blank_bytes(Job job, int64 size)
cdef Array growing(Job job, void *items, int64 item_size)
cdef int32 copy(void *target, void *source, int64 size, Job job) except -1 nogil
