cimport cython
from pg_contraction.engine.runtime cimport Array, Buffer, Job, Kernel, Queued, int32, int64, uint64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class UpwardSearch(Kernel):
    cdef readonly SearchGraph index
    cdef int64 top, top_size
    cdef double *distances
    cdef uint64 *pending
    cdef bint is_clean
    cdef Queued *heap
    cdef Buffer forward_memory, backward_memory
    cdef Array heap_memory
    cdef Queued *reached[2]
    cdef int64 reached_count[2]
    cdef int64 meeting[2]

    cdef void clean(self) noexcept nogil
    cdef Queued *room_to_reach(self, int32 side, int64 count) except NULL nogil
    cdef int32 run(self, int32 side, int32 start, Job job) except -1 nogil
    cdef void offer(self, int32 side, int64 position, double distance) noexcept nogil
    cdef int32 search_top(self, int32 side, int64 count, Job job) except -1 nogil
    cdef double distance(self, int32 start, int32 end, Job job) except -1 nogil
    cpdef double cost(self, int64 start_id, int64 end_id, Job job) except -1 nogil
