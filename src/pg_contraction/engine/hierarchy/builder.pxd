from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport Stage
from pg_contraction.engine.hierarchy.remainder cimport Remainder
from pg_contraction.engine.runtime cimport Buffer, Task, ThreadPool, int32, int64, uint32, uint64

cdef class Builder(Task):
    cdef Overlay overlay
    cdef Remainder remainder
    cdef ThreadPool pool
    cdef list finders
    cdef void **workers
    cdef Stage stage
    cdef uint64 *keys
    cdef uint64 threshold
    cdef int32 *waiting
    cdef int32 *touched
    cdef int32 *chosen
    cdef char *is_minimum
    cdef char *is_stale
    cdef int32 waiting_count, touched_count, chosen_count, unordered_count
    cdef Buffer scratch

    cdef int32 contract_all(self) except -1 nogil
    cdef int32 share(self, Stage stage, int32 count, int32 most_at_a_time) except -1 nogil
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 put_off(self) except -1 nogil
    cdef void touch(self, int32 vertex) noexcept nogil
    cdef void fetch_ahead(self, int32 *coming, int64 count, bint with_neighbours) noexcept nogil
    cdef bint is_local_minimum(self, int32 vertex) noexcept nogil
    cdef int32 set_threshold(self) except -1 nogil
    cdef int32 choose(self) except -1 nogil
    cdef int32 contract(self, int32 vertex) except -1 nogil

cdef uint64 key_for(uint32 priority, int32 vertex) noexcept nogil
