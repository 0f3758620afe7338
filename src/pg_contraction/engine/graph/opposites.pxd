cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Kernel, int32, int64

cdef enum:  # what edges are sorted by, the weakest first
    BY_COST, BY_LENGTH, BY_GROUP, BY_ENDS, SORT_KEYS

@cython.final
cdef class Pairing(Kernel):
    cdef RoadGraph road
    cdef int64 *groups  # by edge, or NULL
    cdef double *lengths
    cdef bint compares_lengths
    cdef char *directions  # by edge, or NULL: which way round its line runs
    cdef int32 *order
    cdef int32 *sides
    cdef int32 *opposites
    cdef int64 count
    cdef readonly int64 pair_count

    cdef int64 key(self, int32 kind, int32 edge) noexcept nogil
    cdef int32 pair_all(self) except -1
    cdef int32 pair_loops(self, int32 *edges, int64 count) except -1 nogil
    cdef int32 pair_run(self, int32 *edges, int64 count) except -1 nogil
    cdef bint is_back(self, int32 edge, int32 first) noexcept nogil
    cdef bint precedes(self, int32 one, int32 other) noexcept nogil
    cdef bint fits(self, int32 one, int32 other) noexcept nogil
    cdef bint is_spare(self, int32 *longer, int32 other) noexcept nogil
    cdef void join(self, int32 one, int32 other) noexcept nogil
