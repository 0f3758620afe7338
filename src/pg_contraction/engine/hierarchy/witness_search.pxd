cimport cython
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport Label, Target
from pg_contraction.engine.hierarchy.remainder cimport Remainder
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class WitnessSearch(Kernel):
    cdef Overlay overlay
    cdef Remainder remainder
    cdef Label *labels
    cdef int64 *frontier
    cdef int32 *reached
    cdef int32 *picked

    cdef int64 decide(
        self, int32 source, int32 side, int32 avoided, Target *targets, int32 count, int32 allowance
    ) noexcept nogil

cdef int32 next_farthest(Target *targets, int32 count, int32 farthest, Label *labels) noexcept nogil
