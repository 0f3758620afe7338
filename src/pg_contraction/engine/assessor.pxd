cimport cython
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.overlay cimport Overlay
from pg_contraction.engine.pool cimport Pool
from pg_contraction.engine.records cimport End, Neighbour, Target, Verdict, Vertex
from pg_contraction.engine.team cimport Team
from pg_contraction.engine.witness_search cimport WitnessSearch

@cython.final
cdef class Assessor(Kernel):
    cdef Overlay overlay
    cdef Team team
    cdef int worker
    cdef WitnessSearch search
    cdef Pool pool
    cdef Buffer target_memory, end_memory
    cdef Target *targets
    cdef End *ends
    cdef char *is_partner
    cdef int *places

    cdef unsigned int priority(self, int vertex) noexcept nogil
    cdef void confirm(self, int vertex) noexcept nogil
    cdef bint make_room(self, Vertex *record) noexcept nogil
    cdef int allowance(self, int vertex, bint is_final) noexcept nogil
    cdef void update(self, int vertex, bint is_final) noexcept nogil
    cdef void assess_side(
        self, int vertex, int side, int end_count, int remembered, int allowance
    ) noexcept nogil
    cdef inline Neighbour gate(self, int vertex, Neighbour *neighbour) noexcept nogil
    cdef inline void mark_partners(
        self, int vertex, int side, Neighbour gate, int remembered, bint mark
    ) noexcept nogil
    cdef inline bint is_detour(self, Neighbour one, Neighbour other) noexcept nogil
    cdef double cheapest_approach(self, int target, int side, int avoided) noexcept nogil
    cdef void remember(self, Vertex *record, int arc_in, int arc_out, Verdict verdict) noexcept nogil

cdef void aim(Target *target, int vertex, double via, double approach, int tag) noexcept nogil
cdef double rough_log2(double value) noexcept nogil
