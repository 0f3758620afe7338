cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints, Locator
from pg_contraction.engine.searches.bulk_costs cimport Costs
from pg_contraction.engine.searches.pair_search cimport PairSearch
from pg_contraction.engine.searches.selection cimport Selection
from pg_contraction.engine.runtime cimport Column, Kernel, Queued, Rows, int32, int64

@cython.final
cdef class NearestLists(Kernel):
    cdef Selection selection
    cdef int64 k
    cdef double radius
    cdef Queued *lists

    cdef void offer(self, Queued *best, double cost, int32 end) noexcept nogil
    cdef void merge(self, Queued *best, Queued *offered, double cost) noexcept nogil
    cdef int32 sweep(self, bint is_upward) except -1 nogil

    cdef inline Queued *at(self, int64 position) noexcept nogil:
        return self.lists + self.k * self.selection.local(position)

cdef class NearestRows(Rows):
    cdef PairSearch search
    cdef Locator locator
    cdef Column start_ids, end_ids, starts, ends, totals, ranks
    cdef Endpoints origins, targets
    cdef NearestLists lists
    cdef Costs block
    cdef Queued *best
    cdef int64 k, next_start, block_begin, block_end
    cdef int32 *anchors  # vertices, ascending
    cdef int32 *anchored  # the end that is listed under each
    cdef int64 anchor_count
    cdef double radius
    cdef int32 side

    cdef int32 sweep_lists(self) except -1
    cdef bint fill(self) except -1 nogil
    cdef int32 list_anchors(self) except -1
    cdef int32 offer_neighbours(self) except -1 nogil
    cdef int32 take_from_lists(self) except -1 nogil
    cdef int32 take_from_matrix(self) except -1 nogil
    cdef int32 next_block(self) except -1
