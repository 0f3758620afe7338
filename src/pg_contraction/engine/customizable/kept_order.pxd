cimport cython
from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.graph.road_graph cimport Moves, RoadGraph
from pg_contraction.engine.runtime cimport Column, Kernel, int32, int64

cdef enum:  # where a node goes, beside the old position that is its anchor
    BELOW, AT, ABOVE

@cython.final
cdef class Mending(Kernel):
    cdef RoadGraph road, old_road
    cdef ChordalGraph old
    cdef Moves moves
    cdef int32 *anchors  # by node; NONE while it has none
    cdef char *tiers
    cdef int32 *lowest  # by old position: that of its lowest descendant
    cdef Column waiting
    cdef int64 moved, old_vertex

    cdef int32 old_node(self, int32 node) noexcept nogil
    cdef int32 old_way(self, int32 way) noexcept nogil
    cdef int32 anchor_all(self) except -1 nogil
    cdef int32 spread_from(self, int32 node) except -1 nogil
    cdef int32 separate(self, int32 one, int32 other) except -1 nogil
    cdef bint covers(self, int32 upper, int32 lower) noexcept nogil
