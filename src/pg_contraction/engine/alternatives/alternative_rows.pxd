from pg_contraction.engine.alternatives.via_route cimport ViaRoute
from pg_contraction.engine.routing.leg_rows cimport RouteLines
from pg_contraction.engine.runtime cimport Buffer, Column, int32, int64

cdef class AlternativeRows(RouteLines):
    cdef ViaRoute route
    cdef int32 start, end
    cdef Column ranks, overlaps
    cdef Column candidates  # the positions of via nodes
    cdef Column used_ways  # of the routes so far, ascending
    cdef Buffer scratch
    cdef int64 k, rank, next_candidate
    cdef double least_cost, max_stretch, max_overlap

    cdef int32 list_candidates(self) except -1
    cdef int32 add_neighbours(self, Column vertices) except -1
    cdef bint fill(self) except -1 nogil
    cdef int32 try_via(self, int32 position) except -1 nogil
    cdef double shared_cost(self) noexcept nogil
    cdef int32 accept(self, double cost, double overlap) except -1 nogil
