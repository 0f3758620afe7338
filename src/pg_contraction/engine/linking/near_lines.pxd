from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport Foot
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.linking.cuts cimport Cuts
from pg_contraction.engine.runtime cimport Column, int32, int64

cdef struct Nearest:  # a line's spot that is nearest to the ends of a junction
    double squared, along
    int32 segment  # NONE if the junction has a cut on the line already
    int32 end, junction

cdef class NearLines(TreeSearch):
    cdef Cuts cuts
    cdef Lines lines
    cdef int32 *later  # by cut: the next one of its junction, or NONE
    cdef Nearest *nearest  # by line
    cdef char *is_taken
    cdef Column met, taken_out
    cdef int32 junction, end
    cdef bint is_crowded

    cdef int32 cut_all(self) except -1 nogil
    cdef int32 search_around(self, int32 junction) except -1 nogil
    cdef int32 add_cuts(self) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil
    cdef Foot foot_of(self, int32 segment) noexcept nogil
