from pg_contraction.engine.flaws.records cimport Found
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Array, Buffer, Column, Lists, Rows, int32, int64

cdef class FlawRows(Rows):
    cdef RoadGraph road
    cdef Lines lines  # or None
    cdef Pen pen
    cdef Array memory
    cdef Buffer scratch
    cdef Found *found
    cdef int32 *order
    cdef Column members, kinds, distances
    cdef Lists edges
    cdef int64 count, first_member, next_row
    cdef double bytes_written

    cdef Found *add(self, int32 kind) except NULL nogil
    cdef int32 add_across(self, int32 kind, double distance, XY one, XY other) except -1 nogil
    cdef int64 key_of(self, Found *flaw, int32 key) noexcept nogil
    cdef bint fill(self) except -1 nogil
    cdef int32 draw(self, Found *flaw) except -1 nogil

cdef enum:
    BY_EDGE, BY_SEVERITY, BY_KIND
