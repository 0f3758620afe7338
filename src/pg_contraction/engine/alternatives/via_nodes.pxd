cimport cython
from pg_contraction.engine.runtime cimport Column, Kernel, int32, int64
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.selection cimport Selection
from pg_contraction.engine.searches.upward_search cimport UpwardSearch

cdef struct Via:  # a node, and the cheapest route through it
    double cost  # infinite unless it is a candidate
    double shared[2]  # at least this much is the first route's own, from the start and to the end
    double low, high  # what is known of its plateau, as costs from the start
    int32 leader  # the highest node of that plateau; NONE on the first route

@cython.final
cdef class Distances(Kernel):
    cdef Selection selection
    cdef double *values

    cdef int32 parent_of(self, int64 node) noexcept nogil

@cython.final
cdef class ViaNodes(Kernel):
    cdef Distances forward, backward
    cdef Via *vias  # by node of the forward selection
    cdef Column positions
    cdef double tolerance

    cdef int32 find_plateaus(self, double most_cost) except -1 nogil
    cdef void inherit(self, int64 node, int32 side, int32 parent_position) noexcept nogil
    cdef int32 shortlist(self, double most_shared, int64 count) except -1
