from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.linking.cuts cimport Cuts
from pg_contraction.engine.runtime cimport Column, int32, int64

cdef class Flood(TreeSearch):
    cdef Cuts cuts
    cdef int32 *owners  # by line of the tree: its end
    cdef char *is_taken
    cdef Column pending
    cdef int32 origin

    cdef int32 join_all(self) except -1 nogil
    cdef int32 take(self, int64 index) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil

cdef int32 join_ends(Cuts cuts) except -1
cdef int32 cut_at_shared_coordinates(Cuts cuts) except -1
cdef int32 join_equal(Cuts cuts, bint within_levels) except -1
