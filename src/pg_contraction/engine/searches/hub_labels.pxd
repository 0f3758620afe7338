cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64, prefetch

cdef struct Label:  # a range of one worker's hubs
    int64 first
    int32 count
    int32 worker

@cython.final
cdef class HubLabels(Kernel):
    cdef bint has_measure
    cdef double *table
    cdef Array hub_memory, distance_memory, measure_memory
    cdef int32 *hubs
    cdef double *distances
    cdef double *measures
    cdef int64 count

    cdef bint spread(self, UpwardSearch search, Endpoints ends, int64 index) noexcept nogil
    cdef void wipe(self, UpwardSearch search) noexcept nogil
    cdef bint add(self, UpwardSearch search, int32 side, Label *label) noexcept nogil
    cdef double meet(self, Label label, double *table) noexcept nogil
    cdef double measure(self, Label label, double cost, UpwardSearch search, double *table) noexcept nogil
    cdef void fetch(self, Label label) noexcept nogil
