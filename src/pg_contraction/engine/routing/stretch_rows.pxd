from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.graph.road_graph cimport Moves, RoadGraph
from pg_contraction.engine.searches.dijkstra cimport BoundedDijkstra
from pg_contraction.engine.searches.records cimport Entry, Reached
from pg_contraction.engine.runtime cimport Array, Buffer, Column, Rows, int32, int64

cdef class StretchRows(Rows):
    cdef BoundedDijkstra search
    cdef RoadGraph road
    cdef Moves moves
    cdef Pen pen
    cdef bint equicost, reverse
    cdef Entry *entries
    cdef Array memory
    cdef Buffer order, scratch, limits
    cdef Column roots, keys
    cdef Column starts, edges, from_fractions, to_fractions, from_costs, to_costs
    cdef int64 count, next_root, next_entry
    cdef double bytes_written

    cdef bint fill(self) except -1 nogil
    cdef int32 search_on(self) except -1 nogil
    cdef int32 enter_from(self, Reached *label) except -1 nogil
    cdef int32 enter_at_point(self, int32 root) except -1 nogil
    cdef int32 add(self, int32 way, double offset, double cost, int32 root) except -1 nogil
    cdef int32 sort_by(self, int32 key) except -1 nogil
    cdef int32 share_out(self) except -1 nogil
    cdef int32 put_stretch(self, Entry *entry, double limit) except -1 nogil

cdef enum:
    BY_ROOT, BY_COST, BY_OFFSET, BY_WAY
