from pg_contraction.engine.searches.bulk_costs cimport Costs
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.records cimport LANES
from pg_contraction.engine.searches.selection cimport Selection
from pg_contraction.engine.searches.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport int32, int64

cdef enum:
    ANCHORS = 2 * LANES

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
        self, int64 first, int64 count, double *table, int64 begin, int64 end, int32 *anchors
    ) noexcept nogil
    cdef void gather(
        self, int64 first, int64 count, double *table, int64 column, int32 *anchors
    ) noexcept nogil
    cdef void try_direct(self, int64 index, int64 column, int64 cell) noexcept nogil
