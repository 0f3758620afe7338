cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Flood(Kernel):
    cdef RoadGraph road
    cdef int32 side
    cdef char *is_reached
    cdef int32 *first_closed  # by vertex: the first closed edge on the way there, or NONE
    cdef int32 *queue
    cdef int64 count

    cdef void add(self, int32 vertex, int32 first_closed) noexcept nogil
    cdef int32 spread(self, int32 rule) except -1 nogil

@cython.final
cdef class Connectivity(Kernel):
    cdef RoadGraph road
    cdef char *is_island
    cdef Flood from_main, to_main
    cdef readonly bint is_mostly_islands

    cdef bint is_main(self, int32 edge) noexcept nogil
    cdef int32 kind_of(self, int32 edge) noexcept nogil
    cdef int32 kind_between(self, int32 entry, int32 exit) noexcept nogil

cdef bint is_open(RoadGraph road, int32 edge) noexcept nogil
