cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Kernel, Sections, int32, int64
from pg_contraction.engine.turns.automaton cimport Automaton
from pg_contraction.engine.turns.walks cimport Walks

@cython.final
cdef class StateMaker(Kernel):
    cdef RoadGraph road
    cdef Walks walks
    cdef Automaton automaton
    cdef char *is_dead_end
    cdef int32 *symbols
    cdef int32 *ranks
    cdef int32 *first_states
    cdef int32 *prefix_ways
    cdef int32 *state_prefixes
    cdef int64 prefix_count
    cdef double u_turn_cost, dead_end_cost
    cdef bint is_customizable

    cdef tuple mark_dead_ends(self, char *stubs)
    cdef int32 number_prefixes(self, Sections sections) except -1
    cdef int32 list_turns(self, int32 *bounds, int32 *heads, double *costs) except -1 nogil
    cdef bint is_usable(self, int32 way) noexcept nogil
