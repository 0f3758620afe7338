from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY, Cut
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.runtime cimport Buffer, Column, Job, int32, int64, uint64

cdef class Flood(TreeSearch):
    cdef int32 *parents
    cdef int32 *owners  # by line of the tree: its point
    cdef char *is_taken
    cdef Column pending
    cdef int32 origin

    cdef int32 join_all(self) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil

cdef int32 join_near(Cut *cuts, int64 count, int32 *parents, double tolerance, Lines lines) except -1
cdef int32 root_of(int32 *parents, int32 member) noexcept nogil
cdef void join(int32 *parents, int32 one, int32 other) noexcept nogil
