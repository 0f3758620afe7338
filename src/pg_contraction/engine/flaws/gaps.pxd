from pg_contraction.engine.flaws.duplicates cimport Duplicates
from pg_contraction.engine.flaws.flaw_rows cimport FlawRows
from pg_contraction.engine.flaws.records cimport Near
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Array, Column, Queued, int32, int64

cdef class Gaps(TreeSearch):
    cdef FlawRows rows
    cdef RoadGraph road
    cdef Lines lines
    cdef tuple trees
    cdef Duplicates duplicates
    cdef double max_gap, longest_way
    cdef int64 steps_left
    cdef int32 own  # the dead end's way
    cdef Array near_memory, heap_memory
    cdef Near *near
    cdef int64 near_count
    cdef int32 *slots  # by edge: its index in `near`, if the entry there is that edge's
    cdef Queued *heap
    cdef double *lengths  # by edge; zero until it is needed
    cdef double *distances  # by vertex: along the lines from the dead end
    cdef Column reached

    cdef int32 only_way(self, int32 vertex) noexcept nogil
    cdef int32 meet(self, int64 index) except -1 nogil
    cdef int32 add_narrowest(self, int32 vertex) except -1 nogil
    cdef int32 search_along_lines(self, int32 vertex) except -1 nogil
    cdef double way_to(self, Near *near) except -1 nogil
    cdef double length_of(self, int32 edge) except -1 nogil
    cdef int32 count_steps(self, int64 steps) except -1 nogil
