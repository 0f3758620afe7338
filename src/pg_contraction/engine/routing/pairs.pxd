cimport cython
from pg_contraction.engine.runtime cimport Column, Job, int32, int64

@cython.final
cdef class Pairs:
    cdef readonly Job job
    cdef readonly int64 count
    cdef readonly Column starts, ends
    cdef readonly bint is_product
    cdef int64 next_index, next_start, next_end
    cdef int64 start, end  # of the pair taken last

    cdef int32 keep_distinct(self, starts, ends) except -1

    cdef inline void rewind(self) noexcept nogil:
        self.next_index = self.next_start = self.next_end = 0

    cdef inline void take_next(self) noexcept nogil:
        self.start = self.starts.int64s()[self.next_start]
        self.end = self.ends.int64s()[self.next_end]
        self.next_index += 1
        self.next_end += 1
        if not self.is_product:
            self.next_start += 1
        elif self.next_end == self.ends.count:
            self.next_start += 1
            self.next_end = 0
