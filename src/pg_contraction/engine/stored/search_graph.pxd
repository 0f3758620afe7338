cimport cython
from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport int32, int64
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

    cdef inline Halves halves_of(self, int32 arc, int32 side) noexcept nogil:
        """Says what a side of an arc stands for. The way of an input arc is the one on that side."""
        cdef Halves halves
        if self.chordal is None:
            halves = self.halves[arc]
            halves.lower ^= side if halves.upper == 0 else 0
            return halves
        cdef int32 origin = self.chordal.origins[side][arc]
        halves.lower, halves.upper = ~origin, 0
        if origin >= 0:
            # A node's arcs ascend by head, so the other half comes soon after this one.
            halves.lower, halves.upper = origin, origin + 2
            while self.chordal.heads[halves.upper - 1] != self.chordal.heads[arc]:
                halves.upper += 1
        return halves

    cdef inline void *address_of_halves(self, int32 arc, int32 side) noexcept nogil:
        """Returns what `halves_of` reads first, for a prefetch."""
        if self.chordal is None:
            return self.halves + arc
        return self.chordal.origins[side] + arc
