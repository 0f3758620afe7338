cimport cython
from pg_contraction.engine.searches.locator cimport Locator
from pg_contraction.engine.searches.pair_search cimport OnePair
from pg_contraction.engine.searches.records cimport Passage
from pg_contraction.engine.runtime cimport Array, Column, Kernel, int32, int64

@cython.final
cdef class Passages(Kernel):
    cdef OnePair pair
    cdef Locator locator
    cdef Passage *items
    cdef Array memory
    cdef Column states
    cdef int64 count
    cdef int64 *bounds  # by stop
    cdef int32 *chosen  # by stop: a state, or NONE where the route starts afresh

    cdef int32 go_on(self, int64 start, int64 end, int64 first, int64 after) except -1 nogil
    cdef int32 list_states(self, int32 location) except -1 nogil
    cdef int32 add(self, int32 state, double cost, int64 before) except -1 nogil
    cdef int64 cheapest(self, int64 stop) noexcept nogil
