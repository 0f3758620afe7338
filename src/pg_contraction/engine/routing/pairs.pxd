cimport cython
from pg_contraction.engine.runtime cimport Column, Job, int32, int64

cdef struct Cursor:  # a reader's index among the pairs; all zeros at first
    int64 taken, next_start, next_end
    int64 start, end  # of the pair taken last

@cython.final
cdef class Pairs:
    cdef readonly Job job
    cdef readonly int64 count
    cdef readonly Column starts, ends
    cdef readonly bint is_product

    cdef int32 keep_distinct(self, starts, ends) except -1

    cdef inline void take_next(self, Cursor *cursor) noexcept nogil:
        cursor.start = self.starts.int64s()[cursor.next_start]
        cursor.end = self.ends.int64s()[cursor.next_end]
        cursor.taken += 1
        cursor.next_end += 1
        if not self.is_product:
            cursor.next_start += 1
        elif cursor.next_end == self.ends.count:
            cursor.next_start += 1
            cursor.next_end = 0
