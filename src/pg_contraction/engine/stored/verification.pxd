cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Job, Kernel, int32, int64, uint64

@cython.final
cdef class Side(Kernel):
    cdef RoadGraph road
    cdef Lines lines  # or None
    cdef int32 *partners  # by edge: the same one on the other side, or NONE
    cdef int64 *keys  # sorted
    cdef int32 *edges  # of the keys

    cdef uint64 hash_of(self, int32 edge, int32 aspect) except? 0
    cdef int32 partner_way(self, int32 way, RoadGraph other) noexcept

@cython.final
cdef class Verification:
    cdef Job job
    cdef Side stored, given
    cdef dict counts, firsts
    cdef set seen
    cdef list waiting

    cdef int32 pair_equal_edges(self) except -1
    cdef int32 pair_by_id(self) except -1
    cdef int32 compare_edges(self, int32 old, int32 new) except -1
    cdef int32 compare_turns(self, int32 old, int32 new) except -1
    cdef int32 note_turn(self, Side side, int32 state, int32 way) except -1
    cdef int32 note(self, str kind, object ids) except -1

cdef uint64 mixed(uint64 key, double value) noexcept

cdef enum:
    ENDS, COSTS, MEASURES, LINE
