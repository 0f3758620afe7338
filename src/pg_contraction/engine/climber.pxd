cimport cython
from pg_contraction.engine.index cimport Index
from pg_contraction.engine.inline cimport Queued
from pg_contraction.engine.job cimport Job
from pg_contraction.engine.memory cimport Buffer, Kernel

@cython.final
cdef class Climber(Kernel):
    cdef readonly Index index
    cdef long long summit, summit_size
    cdef double *distances
    cdef unsigned long long *pending
    cdef bint is_clean
    cdef Buffer heap, forward_memory, backward_memory
    cdef Queued *reached[2]
    cdef long long reached_count[2]
    cdef long long meeting[2]

    cdef void clean(self) noexcept nogil
    cdef Queued *room_to_reach(self, int side, long long count) except NULL nogil
    cdef int climb(self, int side, int start, Job job) except -1 nogil
    cdef void offer(self, int side, long long position, double distance) noexcept nogil
    cdef int climb_summit(self, int side, long long count, Job job) except -1 nogil
    cdef double distance(self, int start, int end, Job job) except -1 nogil
    cpdef double cost(self, long long start_id, long long end_id, Job job) except -1 nogil
