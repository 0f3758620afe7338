cimport cython
from pg_contraction.engine.geometry.shape cimport Shape
from pg_contraction.engine.runtime cimport Buffer, Column, Kernel, int32, int64

@cython.final
cdef class PartJoiner(Kernel):
    cdef Shape shape
    cdef Buffer memory, joints
    cdef int32 *waiting  # by joint: the first way that leaves it and may be unused, or NONE
    cdef int32 *later  # by way: the next one that leaves the same joint, or NONE
    cdef int32 *degrees  # by joint
    cdef int32 *is_used  # by part
    cdef Column stack, trail

    cdef bint join(self, bint wraps) except -1
    cdef int32 list_ways(self, bint wraps) except -1
    cdef bint find_trail(self) except -1
    cdef int32 next_way(self, int32 joint) except -2
    cdef int32 rewrite(self) except -1
