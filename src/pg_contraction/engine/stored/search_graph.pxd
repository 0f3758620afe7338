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
