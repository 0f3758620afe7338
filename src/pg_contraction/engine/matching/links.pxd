cimport cython
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.graph.road_graph cimport Moves, RoadGraph
from pg_contraction.engine.matching.candidates cimport Candidates
from pg_contraction.engine.matching.records cimport Label, State
from pg_contraction.engine.runtime cimport Array, Kernel, Queued, int32, int64
from pg_contraction.engine.searches.path_finder cimport PathFinder

cdef enum:
    SLOTS = 8192  # of the hash table, of which a search fills at most half

@cython.final
cdef class Links(Kernel):
    cdef RoadGraph road
    cdef Candidates candidates
    cdef Moves moves
    cdef PathFinder finder
    cdef Array label_memory, heap_memory
    cdef Label *labels
    cdef Queued *heap
    cdef int64 count, size, hashed_count
    cdef int32 *slots
    cdef int32 *slot_of  # the slots in use

    cdef bint search_near(self, State *source, XY target, double radius, double bound) except -1 nogil
    cdef int32 search_far(self, State *source, int32 way) except -1 nogil
    cdef int32 begin_at(self, State *source) except -1 nogil
    cdef Label label_after(self, int32 parent, int32 way, int32 node, double cost) noexcept nogil
    cdef int32 offer(self, Label label) except -1 nogil
    cdef int64 slot_for(self, int32 way) noexcept nogil

    cdef inline int32 label_of(self, int32 way) noexcept nogil:
        """NONE if the last near search has not come along a way."""
        return self.slots[self.slot_for(way)] - 1
