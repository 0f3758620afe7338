cimport cython
from pg_contraction.engine.inline cimport Queued
from pg_contraction.engine.memory cimport Kernel
from pg_contraction.engine.overlay cimport Overlay
from pg_contraction.engine.records cimport Label, Target

@cython.final
cdef class WitnessSearch(Kernel):
    cdef Overlay overlay
    cdef Label *labels
    cdef Queued *heap
    cdef int *reached

    cdef long long decide(
        self, int source, int side, int avoided, Target *targets, int count, int allowance
    ) noexcept nogil

cdef int next_farthest(Target *targets, int count, int farthest, Label *labels) noexcept nogil
