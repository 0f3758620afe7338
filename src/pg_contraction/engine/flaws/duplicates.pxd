cimport cython
from pg_contraction.engine.flaws.flaw_rows cimport FlawRows
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Column, Kernel, int32, int64

@cython.final
cdef class Duplicates(Kernel):
    cdef FlawRows rows
    cdef RoadGraph road
    cdef Lines lines
    cdef int32 *originals  # by edge: the first with the same ends and line, which may be itself

    cdef int32 list_parallel_edges(self, int32 vertex, int32 *counts, Column listed) except -1 nogil
    cdef int64 key_of(self, int32 way) noexcept nogil
    cdef int32 add_alike(self, int32 *ways, int64 count) except -1 nogil
    cdef int32 directions_of(self, int32 way) noexcept nogil

cdef enum:  # as bits
    FORWARD = 1
    BACKWARD = 2
    BOTH = 3
