cimport cython
from pg_contraction.engine.runtime.job cimport Job
from pg_contraction.engine.runtime.numbers cimport int32, int64

@cython.final
cdef class Slabs:
    cdef Job job
    cdef int64 item_size, charged, room
    cdef char *unused
    cdef void *last_slab
    cdef void *free_blocks[32]

    cdef void *take(self, int32 capacity) noexcept nogil
    cdef void give(self, void *block, int32 capacity) noexcept nogil

cdef int32 capacity_for(int32 count) noexcept nogil
