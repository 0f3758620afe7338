cimport cython
from pg_contraction.engine.runtime cimport Buffer, Column, Kernel, int32, int64

@cython.final
cdef class GroupedIds(Kernel):
    cdef Column ids
    cdef int64 pair_count
    cdef int32 *pairs
    cdef int32 *bounds

    cdef Buffer numbers(self)
