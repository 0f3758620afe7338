cimport cython
from pg_contraction.engine.job cimport Job

@cython.final
cdef class Pool:
    cdef Job job
    cdef long long item_size, charged, room
    cdef char *unused
    cdef void *last_slab
    cdef void *free_blocks[32]

    cdef void *take(self, int capacity) noexcept nogil
    cdef void give(self, void *block, int capacity) noexcept nogil

cdef int capacity_for(int count) noexcept nogil
