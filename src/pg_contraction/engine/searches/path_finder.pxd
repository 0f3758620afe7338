cimport cython
from pg_contraction.engine.searches.locator cimport Locator
from pg_contraction.engine.searches.pair_search cimport OnePair
from pg_contraction.engine.searches.records cimport Point, Step
from pg_contraction.engine.searches.shortcut_unpacker cimport ShortcutUnpacker
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

@cython.final
cdef class PathFinder(Kernel):
    cdef OnePair pair
    cdef Locator locator
    cdef ShortcutUnpacker unpacker
    cdef bint has_details
    cdef Array step_memory
    cdef Step *steps
    cdef int64 count

    cdef bint find(self, int64 start, int64 end) except -1 nogil
    cdef int32 add_found(self) except -1 nogil
    cdef int32 walk_legs(self) except -1 nogil
    cdef int32 walk(self, int32 way, double cost, Point *start, Point *end) except -1 nogil
    cdef int32 add_step(self, int64 node, int64 edge, double cost, int32 way) except -1 nogil
    cdef Point *point_at(self, int32 location) noexcept nogil
