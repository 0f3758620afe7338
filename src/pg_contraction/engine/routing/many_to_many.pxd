from pg_contraction.engine.routing.locator cimport Endpoints, Locator
from pg_contraction.engine.routing.pair_search cimport PairSearch
from pg_contraction.engine.routing.selection cimport Selection
from pg_contraction.engine.routing.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Buffer, Task, ThreadPool, int32, int64

cdef enum:
    NODES_AT_A_TIME = 16384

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

cdef class PairCosts(Costs):
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil

cdef class CostMatrix(Costs):
    cdef int64 block_start, block_size  # of the searched endpoints
    cdef Endpoints searched, swept
    cdef tuple id_views
    cdef Selection selection
    cdef int64 lanes, table_size, searched_stride, swept_stride
    cdef double *tables

    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 hold_next(self) except -1
    cdef int32 fill_block(self) except -1
    cdef bint climb(self, UpwardSearch search, int64 index, double *table) noexcept nogil
    cdef void gather_nodes(
        self, int64 first, int64 count, double *table, int64 begin, int64 end
    ) noexcept nogil
    cdef void gather(self, int64 first, int64 count, double *table, int64 column) noexcept nogil

cdef Endpoints endpoints(Locator locator, int32 side, int64 *ids, int64 count)
