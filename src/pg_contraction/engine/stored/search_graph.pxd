cimport cython
from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph, Choice
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport NONE, int32, int64
from pg_contraction.engine.stored.records cimport Arcs, Halves

@cython.final
cdef class SearchGraph:
    cdef RoadGraph road
    cdef ChordalGraph chordal  # None for a plain hierarchy
    cdef int64 count, arc_count
    cdef int32 *positions
    cdef int32 *bounds
    cdef Halves *halves
    cdef Arcs arcs[2]

    cdef inline int32 trace(self, int32 lower, int32 arc, int32 side, Choice *choice) noexcept nogil:
        """Says what a side of an arc stands for, and returns the work. A plain one needs no `lower`."""
        if self.chordal is not None:
            return self.chordal.trace(lower, arc, side, choice)
        cdef Halves halves = self.halves[arc]
        choice.way = halves.lower ^ side if halves.upper == 0 else NONE
        choice.middle, choice.to_lower, choice.to_upper = NONE, halves.lower, halves.upper - 1
        return 1
