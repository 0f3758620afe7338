cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.matching.candidates cimport Candidates
from pg_contraction.engine.matching.links cimport Links
from pg_contraction.engine.matching.records cimport MOST_CANDIDATES, Label, Observation, State
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

@cython.final
cdef class Viterbi(Kernel):
    cdef RoadGraph road
    cdef Candidates candidates
    cdef Links links
    cdef Observation *observations
    cdef Array memory
    cdef State *states
    cdef int64 count, layer  # the states from `layer` on are those of the last observation
    cdef State offers[MOST_CANDIDATES]  # by candidate of the present observation
    cdef int32 observation
    cdef double least  # of the offers' scores
    cdef double pace  # the cost of a metre on the way of the best state
    cdef double straight  # of the links from the present source
    cdef int32 last

    cdef int32 run(self, Observation *observations, int32 first, int32 end) except -1 nogil
    cdef bint has_candidates(self, Observation *observation) except -1 nogil
    cdef bint follow_layer(self, bint is_at_an_end) except -1 nogil
    cdef bint follow_nearby(self, double beam) except -1 nogil
    cdef void follow_on_street(self, int32 source) noexcept nogil
    cdef bint follow_near(self, int32 source, double beam) except -1 nogil
    cdef int32 follow_far(self, int32 source) except -1 nogil
    cdef void measure_from(self, int32 source) noexcept nogil
    cdef double misfit(self, int64 candidate) noexcept nogil
    cdef void offer_label(self, int32 source, int64 candidate, Label label, int32 link, double bound) noexcept nogil
    cdef bint offer(self, int32 source, int64 candidate, double length, double cost, int32 u_turns) noexcept nogil
    cdef void offer_starts(self, double score) noexcept nogil
    cdef bint add_layer(self, double surcharge) except -1 nogil
    cdef void insert(self, State state, int64 begin) noexcept nogil
    cdef double outlier_score(self, int64 skips) noexcept nogil

cdef double density(Observation *observation) noexcept nogil
