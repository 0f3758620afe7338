cimport cython
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport Neighbour
from pg_contraction.engine.hierarchy.remainder cimport Remainder
from pg_contraction.engine.runtime cimport Kernel, int32

@cython.final
cdef class DetourFilter(Kernel):
    cdef Overlay overlay
    cdef Remainder remainder
    cdef int32 *stamps
    cdef int32 stamp

    cdef Neighbour gate(self, int32 vertex, Neighbour *neighbour) noexcept nogil
    cdef void mark_partners(
        self, int32 vertex, int32 side, Neighbour gate, int32 remembered
    ) noexcept nogil

    cdef inline bint is_detour(self, Neighbour one, Neighbour other) noexcept nogil:
        """Whether a candidate with these gates extends a witnessed one, or turns back on itself."""
        if one.vertex == other.vertex:
            return one.cost + other.cost > self.overlay.margin
        return self.stamps[other.vertex] != self.stamp
