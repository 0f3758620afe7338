cimport cython
from pg_contraction.engine.routing.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Column, Kernel, int32, int64

@cython.final
cdef class ManyToMany(Kernel):
    cdef UpwardSearch search
    cdef Column positions, bounds
    cdef int64 end_count
    cdef int32 *ends
    cdef double *distances
    cdef double *row

    cdef int32 fill_row(self, int64 start_id) except -1 nogil
