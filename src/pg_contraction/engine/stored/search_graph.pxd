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

    cdef inline int32 choose(self, int32 lower, int32 arc, Choice *choices) noexcept nogil:
        """Says what each side of an arc stands for, and returns the work. A plain one needs no `lower`."""
        if self.chordal is not None:
            return self.chordal.choose(lower, arc, choices)
        cdef Halves halves = self.halves[arc]
        cdef int32 side
        for side in range(2):
            choices[side].way = halves.lower ^ side if halves.upper == 0 else NONE
            choices[side].middle = NONE
            choices[side].to_lower, choices[side].to_upper = halves.lower, halves.upper - 1
        return 1
