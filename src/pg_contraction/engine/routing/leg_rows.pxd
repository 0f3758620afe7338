from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.searches.locator cimport Locator
from pg_contraction.engine.searches.passages cimport Passages
from pg_contraction.engine.searches.path_finder cimport PathFinder
from pg_contraction.engine.runtime cimport Column, Lists, Rows, int32, int64

cdef class RouteLines(Rows):
    cdef PathFinder finder
    cdef Locator locator
    cdef RoadGraph road
    cdef Pen pen
    cdef Column totals, measures
    cdef Lists edges
    cdef double bytes_written

    cdef bint has_room(self) noexcept nogil
    cdef bint end_batch(self) except -1 nogil
    cdef double low_of(self, int64 index, int32 start) noexcept nogil
    cdef double high_of(self, int64 index, int64 count, int32 end) noexcept nogil
    cdef int32 put_route(self, int64 count, int32 start, int32 end, double cost) except -1 nogil
    cdef int32 put_dot(self, int32 location) except -1 nogil

cdef class LegRows(RouteLines):
    cdef Passages passages  # or None
    cdef Column stops, numbers
    cdef int64 leg, first_missing

    cdef bint fill(self) except -1 nogil
    cdef bint find(self, int64 start, int64 end) except -1 nogil
