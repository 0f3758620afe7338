from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.searches.locator cimport Locator
from pg_contraction.engine.searches.passages cimport Passages
from pg_contraction.engine.searches.path_finder cimport PathFinder
from pg_contraction.engine.runtime cimport Column, Lists, Rows, int32, int64

cdef class LegRows(Rows):
    cdef PathFinder finder
    cdef Locator locator
    cdef RoadGraph road
    cdef Passages passages  # or None
    cdef Pen pen
    cdef Column stops, numbers, totals, measures
    cdef Lists edges
    cdef int64 leg, first_missing
    cdef double bytes_written

    cdef bint fill(self) except -1 nogil
    cdef bint find(self, int64 start, int64 end) except -1 nogil
    cdef int32 put_leg(self, int32 start, int32 end) except -1 nogil
    cdef int32 put_dot(self, int32 location) except -1 nogil
