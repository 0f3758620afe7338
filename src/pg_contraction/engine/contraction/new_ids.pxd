cimport cython
from pg_contraction.engine.runtime cimport Kernel, int64

@cython.final
cdef class NewIds(Kernel):
    cdef int64 last
    cdef char *taken

    cdef int64 take(self) noexcept nogil
