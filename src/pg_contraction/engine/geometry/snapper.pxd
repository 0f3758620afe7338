cimport cython
from pg_contraction.engine.geometry.records cimport XY, Foot, Place, Segment, Snap
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Buffer, Column, Kernel, Rows, View, int32, int64

cdef class NearestEdge(TreeSearch):
    cdef RoadGraph road
    cdef Segment segment
    cdef Foot foot

    cdef bint find(self, XY at, double max_distance, Snap *snap) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil
    cdef double side(self) noexcept nogil

@cython.final
cdef class Snaps(Kernel):
    cdef RoadGraph road
    cdef NearestEdge mainland, islands
    cdef double max_distance, scale
    cdef Snap *snaps
    cdef readonly Buffer memory
    cdef readonly int64 count, missed_count, first_missed, first_foreign
    cdef readonly int64 moved_count, most_moved, passed_island
    cdef readonly double furthest_move

    cdef bint snap(self, int64 row, XY at) except -1 nogil
    cdef int32 list_places(self, Place *places, srids, int32 *order) except -1

cdef class SnapRows(Rows):
    cdef Snaps found
    cdef View given_pids
    cdef Column pids, edges, fractions, sides, distances, xs, ys
    cdef int64 next_row

    cdef bint fill(self) except -1 nogil
