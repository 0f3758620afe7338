cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY, Cut, Foot
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.runtime cimport Array, Column, Kernel, int32, int64

@cython.final
cdef class Cuts(Kernel):
    cdef Lines lines
    cdef Cut *items
    cdef Array memory
    cdef int64 count

    cdef int32 add(self, int32 segment, double along, int32 joins) except -1 nogil
    cdef int32 add_ends(self) except -1 nogil
    cdef int32 add_meetings(self, double tolerance) except -1
    cdef int32 sort(self) except -1

cdef class NearLines(TreeSearch):
    cdef Foot *feet  # by line
    cdef int32 *segments  # by line: that of its foot, or NONE
    cdef Column met

    cdef int32 cut_beside(self, int32 end, Cuts cuts) except -1 nogil
    cdef bint is_near(self, XY at) noexcept nogil
    cdef int32 meet(self, int64 index) except -1 nogil
