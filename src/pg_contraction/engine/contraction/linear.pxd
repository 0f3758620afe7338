from pg_contraction.engine.contraction.method cimport Method
from pg_contraction.engine.runtime cimport Column, int32

cdef class Linear(Method):
    cdef Column stack

    cdef bint eligible(self, int32 vertex) noexcept nogil
    cdef int32 contract(self, int32 vertex) except -1 nogil
    cdef int32 bridge(self, int32 vertex) except -1 nogil
