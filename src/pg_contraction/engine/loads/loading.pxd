from pg_contraction.engine.loads.records cimport Chunk, Unrouted
from pg_contraction.engine.loads.sums cimport LoadSums
from pg_contraction.engine.loads.trips cimport Trips
from pg_contraction.engine.runtime cimport Task, ThreadPool, int32, int64
from pg_contraction.engine.searches.locator cimport Endpoints

cdef class Loading(Task):
    cdef Trips trips
    cdef LoadSums sums
    cdef Endpoints near, far
    cdef ThreadPool pool
    cdef list routers
    cdef void **workers
    cdef Chunk *chunks
    cdef bint sweeps
    cdef int64 chunk_size, wave_size, wave_start  # in groups
    cdef Unrouted missing

    cdef int32 choose_method(self) except -1
    cdef bint has_free_ways(self) except -1
    cdef int64 search_work(self) except -1
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 add_wave(self, int64 count) except -1 nogil
