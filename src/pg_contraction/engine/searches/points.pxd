cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.searches.records cimport Point
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Points(Kernel):
    cdef RoadGraph road
    cdef Point *points
    cdef int64 *pids
    cdef int32 *by_edge
    cdef int32 *edges
    cdef readonly int64 count
    cdef readonly bint have_sides

    cdef int32 edge_of(self, Point *point, int64 edge_id) except -1
    cdef int32 read(self, Point *point, int64 side, int32 driving_side) except -1
    cdef int32 sort_along_edges(self) except -1

    cdef inline int32 way_of(self, Point *point, bint is_back) noexcept nogil:
        return self.road.back(2 * point.edge) if is_back else 2 * point.edge

    cdef inline double offset(self, Point *point, int32 way) noexcept nogil:
        """How far along one of its street's ways a point lies."""
        return point.fraction if way == 2 * point.edge else point.rest

    cdef inline bint lies_on(self, Point *point, int32 way) noexcept nogil:
        if way == 2 * point.edge:
            return point.ways & 1
        return point.ways & 2 and way == self.way_of(point, True)
