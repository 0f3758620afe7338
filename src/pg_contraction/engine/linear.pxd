from pg_contraction.engine.columns cimport Column
from pg_contraction.engine.method cimport Method

cdef class Linear(Method):
    cdef Column stack

    cdef bint eligible(self, int vertex) noexcept nogil
    cdef int contract(self, int vertex) except -1 nogil
    cdef int bridge(self, int vertex) except -1 nogil
