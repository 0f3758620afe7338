cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Column, Kernel, View, int32, int64

cdef struct Misfits:  # some restrictions that can never apply
    int64 count
    int64 row  # of the first
    int64 index  # of its first edge, or of the one at fault, among the edges of all paths

@cython.final
cdef class Walks(Kernel):
    cdef RoadGraph road
    cdef View paths, bounds, costs
    cdef int32 *symbols  # by way
    cdef int32 *vias  # by row: a vertex, NONE, or NOWHERE
    cdef char *is_split  # by the first edge of an id
    cdef int32 *ways  # the walk so far
    cdef int32 *cursors
    cdef Column spelled, spelled_bounds, rows
    cdef readonly Misfits unknown, apart

    cdef int32 check(self, int64 row) except -1
    cdef int32 read_vias(self, View rows, View ids) except -1
    cdef int32 assign_symbols(self) except -1
    cdef int32 spell(self, int64 row) except -1 nogil
    cdef bint follow(self, int64 row, int32 first, bint needs_all) except -1 nogil
    cdef int32 put_walk(self, int64 row, int64 length) except -1 nogil
    cdef bint is_step(self, int32 way, int64 edge_id) noexcept nogil

cdef enum:
    NOWHERE = -2

cdef int32 first_edge(RoadGraph road, int64 edge_id) noexcept nogil
cdef void note(Misfits *misfits, int64 row, int64 index) noexcept nogil
