cimport cython
from pg_contraction.engine.hierarchy.detours cimport DetourFilter
from pg_contraction.engine.hierarchy.overlay cimport Overlay
from pg_contraction.engine.hierarchy.records cimport End, Target, Verdict, Vertex
from pg_contraction.engine.hierarchy.remainder cimport Remainder
from pg_contraction.engine.hierarchy.witness_search cimport WitnessSearch
from pg_contraction.engine.runtime cimport Array, Kernel, Slabs, ThreadPool, int32

@cython.final
cdef class ShortcutFinder(Kernel):
    cdef Overlay overlay
    cdef Remainder remainder
    cdef ThreadPool pool
    cdef int32 worker
    cdef WitnessSearch search
    cdef Slabs slabs
    cdef Array target_memory, end_memory
    cdef Target *targets
    cdef End *ends
    cdef DetourFilter detours
    cdef int32 *indices

    cdef void confirm(self, int32 vertex) noexcept nogil
    cdef bint make_room(self, Vertex *record) noexcept nogil
    cdef int32 allowance(self, int32 vertex, bint is_final) noexcept nogil
    cdef void update(self, int32 vertex, bint is_final) noexcept nogil
    cdef void search_side(
        self, int32 vertex, int32 side, int32 end_count, int32 remembered, int32 allowance
    ) noexcept nogil
    cdef double cheapest_approach(self, int32 target, int32 side, int32 avoided) noexcept nogil
    cdef void remember(self, Vertex *record, int32 arc_in, int32 arc_out, Verdict verdict) noexcept nogil

cdef void aim(Target *target, int32 vertex, double via, double approach, int32 tag) noexcept nogil
