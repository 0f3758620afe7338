cimport cython
from pg_contraction.engine.customizable.skeleton cimport Skeleton
from pg_contraction.engine.runtime cimport Kernel, int32

@cython.final
cdef class Thinning(Kernel):
    cdef Skeleton skeleton
    cdef int32 *ranks
    cdef int32 ranked_count
    cdef int32 *nodes  # by the skeleton's number, the one that it had at first
    cdef int32 *numbers
    cdef int32 *both_ends
    cdef int32 *last_seen_from

    cdef int32 choose(self) except -1 nogil
    cdef int32 close_up(self, int32 count) except -1 nogil

cdef Thinning thin(Skeleton skeleton, int32 *ranks)
