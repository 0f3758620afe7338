cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.matching.links cimport Links
from pg_contraction.engine.matching.records cimport Observation, Placed, State, Stretch
from pg_contraction.engine.matching.viterbi cimport Viterbi
from pg_contraction.engine.runtime cimport Array, Column, Kernel, int32, int64

@cython.final
cdef class MatchedRoute(Kernel):
    cdef RoadGraph road
    cdef Lines lines
    cdef Array memory
    cdef Stretch *stretches
    cdef Column chain, labels
    cdef int32 count, first_of_piece, piece
    cdef int32 cursor  # the stretch at which the last projection began

    cdef int32 add_piece(self, Viterbi viterbi, int32 piece) except -1 nogil
    cdef int32 add_link(self, Links links, State *source, State *state, Observation *own) except -1 nogil
    cdef Stretch *add(self, Links links, int32 node, int32 way) except NULL nogil
    cdef double along(self, Observation *observation) noexcept nogil
    cdef int32 stretch_at(self, double along, int32 near) noexcept nogil
    cdef double share_at(self, double along, int32 stretch) noexcept nogil
    cdef XY spot_at(self, int32 stretch, double share) noexcept nogil
    cdef int32 project(self, XY at, double low, double high, bint prefers_middle, Placed *placed) except -1 nogil
