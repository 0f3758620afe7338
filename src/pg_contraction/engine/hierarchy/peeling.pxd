cimport cython
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport Junction, Stub
from pg_contraction.engine.runtime cimport Kernel, int32

@cython.final
cdef class Peeler(Kernel):
    cdef Overlay overlay
    cdef int32 *precedence
    cdef Junction *junctions
    cdef Stub *stubs
    cdef int32 *remaining
    cdef int32 stub_count, remaining_count

    cdef int32 link(self, int32 row) except -1 nogil
    cdef int32 push_stub(self, int32 vertex, int32 other, int32 arc) noexcept nogil
    cdef bint merge(self, int32 one, int32 other, int32 forward, int32 backward) noexcept nogil
    cdef int32 live_stub(self, int32 *reference) noexcept nogil
    cdef int32 run(self) except -1 nogil
    cdef int32 peel(self, int32 highest_level, int32 highest_degree) except -1 nogil
    cdef bint try_peel(self, int32 vertex) except -1 nogil
    cdef int32 bridge(self, int32 vertex, Stub *one, Stub *other) except -1 nogil
    cdef void drop(self, Stub *stub) noexcept nogil
