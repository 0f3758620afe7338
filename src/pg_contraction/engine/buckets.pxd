cimport cython
from pg_contraction.engine.climber cimport Climber
from pg_contraction.engine.columns cimport Column
from pg_contraction.engine.memory cimport Kernel

@cython.final
cdef class Buckets(Kernel):
    cdef Climber climber
    cdef Column positions, bounds
    cdef long long end_count
    cdef int *ends
    cdef double *distances
    cdef double *row

    cdef int fill_row(self, long long start_id) except -1 nogil
