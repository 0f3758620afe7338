cimport cython
from pg_contraction.engine.routing.locator cimport Endpoints
from pg_contraction.engine.routing.pair_search cimport OnePair
from pg_contraction.engine.routing.records cimport Leg, Pending, Seed
from pg_contraction.engine.routing.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Array, Buffer, Kernel, int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class ShortcutUnpacker(Kernel):
    cdef SearchGraph graph
    cdef Array stack_memory, leg_memory
    cdef Buffer loop_memory, scratch
    cdef Pending *stack
    cdef Leg *legs
    cdef int64 depth, count
    cdef Seed first, last

    cdef int32 unpack(self, OnePair pair) except -1 nogil
    cdef int32 trace(
        self, UpwardSearch search, int64 peak, Endpoints ends, Seed *seed
    ) except -1 nogil
    cdef int32 push(self, int32 arc, int32 lower, int32 side) except -1 nogil
    cdef int32 add_leg(self, int32 way, double cost) except -1 nogil
    cdef int32 cut_loops(self) except -1 nogil
