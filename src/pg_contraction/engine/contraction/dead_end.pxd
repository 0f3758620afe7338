from pg_contraction.engine.contraction.method cimport Method
from pg_contraction.engine.runtime cimport int32

cdef class DeadEnd(Method):
    cdef bint eligible(self, int32 vertex) noexcept nogil
    cdef int32 contract(self, int32 vertex) except -1 nogil
