from pg_contraction.engine.searches.locator cimport Endpoints, Locator
from pg_contraction.engine.searches.pair_search cimport PairSearch
from pg_contraction.engine.searches.records cimport Seed
from pg_contraction.engine.runtime cimport Buffer, Task, ThreadPool, int32, int64

cdef class Costs(Task):
    cdef int64 first_held, held_count  # the pairs in `costs`
    cdef Endpoints starts, ends
    cdef ThreadPool pool
    cdef list searches
    cdef void **workers
    cdef readonly Buffer cost_memory, measure_memory
    cdef double *costs
    cdef double *measures

    cdef int32 prepare(self, PairSearch search, int64 count, bint has_measure, int64 threads) except -1
    cdef int32 hold_next(self) except -1
    cdef Seed direct(self, int64 start, int64 end) noexcept nogil

cdef Endpoints endpoints(Locator locator, int32 side, int64 *ids, int64 count)
