cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.routing.records cimport Point
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Points(Kernel):
    cdef RoadGraph road
    cdef Point *points
    cdef int64 *pids
    cdef int32 *by_edge
    cdef int32 *edges
    cdef int64 count

    cdef int32 read(self, Point *point, int64 edge_id, int64 side, int32 driving_side) except -1
    cdef int32 sort_along_edges(self) except -1

    cdef inline double offset(self, Point *point, int32 way) noexcept nogil:
        """How far along one of its edge's ways a point lies."""
        return 1 - point.fraction if way & 1 else point.fraction

    cdef inline bint lies_on(self, Point *point, int32 way) noexcept nogil:
        return point.edge == way >> 1 and point.ways >> (way & 1) & 1
