from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.matching.matcher cimport Matches
from pg_contraction.engine.matching.records cimport Placed
from pg_contraction.engine.runtime cimport Column, Lists, Rows, View, int32, int64

cdef class MatchRows(Rows):
    cdef Matches matches
    cdef RoadGraph road
    cdef View given_ids, given_seqs
    cdef Pen pen
    cdef Column trace_ids, seqs, pieces, edge_ids, fractions, distances, costs
    cdef Lists edges
    cdef int64 next_row
    cdef Placed *last  # the last matched fix of the trace, or NULL

    cdef bint fill(self) except -1 nogil
    cdef int32 put_unmatched(self) except -1 nogil
    cdef int32 put_matched(self, Placed *fix) except -1 nogil
