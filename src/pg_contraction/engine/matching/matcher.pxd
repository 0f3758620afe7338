cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport Place
from pg_contraction.engine.matching.matched_route cimport MatchedRoute
from pg_contraction.engine.matching.records cimport Block, Observation, Placed
from pg_contraction.engine.matching.viterbi cimport Viterbi
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

cdef enum:
    BINS = 64  # of the histogram of distances, each a tenth of an accuracy wide
    STEPS_AROUND = 11

@cython.final
cdef class Matches(Kernel):
    cdef Lines lines
    cdef Viterbi viterbi
    cdef MatchedRoute route
    cdef Place *places
    cdef double *accuracies
    cdef Placed *placed
    cdef Array observation_memory, block_memory
    cdef Observation *observations
    cdef Block *blocks
    cdef double scale  # of the present trace's accuracies
    cdef readonly int64 count, matched_count

    cdef int32 match_trace(self, int32 first, int32 end) except -1 nogil
    cdef int32 match_pieces(self, int32 first, int32 end) except -1 nogil
    cdef int32 observe(self, int32 first, int32 end) except -1 nogil
    cdef int32 measure_steps(self, int32 count) except -1 nogil
    cdef int32 project_fixes(self, int32 first, int32 end) except -1 nogil
    cdef int32 put_in_order(self, int32 first, int32 end) except -1 nogil
    cdef double noise_of(self, int32 first, int32 end) except -1 nogil
