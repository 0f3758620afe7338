from pg_contraction.engine.method cimport Method

cdef class DeadEnd(Method):
    cdef bint contract_sources

    cdef bint eligible(self, int vertex) noexcept nogil
    cdef int contract(self, int vertex) except -1 nogil
