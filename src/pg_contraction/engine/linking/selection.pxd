cimport cython
from pg_contraction.engine.linking.cuts cimport Cuts
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Selection(Kernel):
    cdef Cuts cuts
    cdef int32 *kept
    cdef int64 count
    cdef int32 *chosen  # by junction: the cut that stands for it on the line at hand
    cdef int32 *sizes  # by junction: how many of its cuts are kept

    cdef int32 sort(self) except -1
    cdef int32 join_repeats(self) except -1 nogil
    cdef int32 select(self) except -1 nogil
    cdef int32 choose(self, int64 first, int64 last) except -1 nogil
    cdef double offset(self, int32 cut) noexcept nogil
    cdef bint is_needed(self, int32 cut, int32 before, int32 end) noexcept nogil
    cdef bint coincide(self, int32 one, int32 other) noexcept nogil
    cdef bint repeats(self, int32 one, int32 later) noexcept nogil
