cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.runtime cimport Array, Kernel, Queued, int32, int64, uint64
from pg_contraction.engine.stored.records cimport Arcs
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class UpwardSearch(Kernel):
    cdef SearchGraph graph
    cdef Arcs arcs, opposite_arcs
    cdef int64 top, top_size
    cdef double *distances
    cdef uint64 *pending
    cdef Array heap_memory, reached_memory, measure_memory
    cdef Queued *heap
    cdef Queued *reached
    cdef double *measures
    cdef int64 count, work
    cdef bint is_clean

    cdef bint run(self, Endpoints ends, int64 index) noexcept nogil
    cdef bint climb_to_top(self, int64 size) noexcept nogil
    cdef bint climb_top(self) noexcept nogil
    cdef inline bint is_stalled(self, int64 position, double distance) noexcept nogil
    cdef bint climb_tree(self, int64 size) noexcept nogil
    cdef void offer(self, int64 position, double distance) noexcept nogil
    cdef int64 entry_of(self, int32 position) noexcept nogil
    cdef bint add_measures(self, Endpoints ends, int64 index) noexcept nogil
