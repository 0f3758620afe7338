from pg_contraction.engine.memory cimport Buffer
from pg_contraction.engine.overlay cimport Overlay
from pg_contraction.engine.records cimport Stage
from pg_contraction.engine.team cimport Task, Team

cdef class Builder(Task):
    cdef Overlay overlay
    cdef Team team
    cdef list assessors
    cdef void **workers
    cdef Stage stage
    cdef unsigned long long *keys
    cdef unsigned long long threshold
    cdef int *waiting
    cdef int *touched
    cdef char *chosen
    cdef int waiting_count, touched_count, round_start, unordered_count, contractible_count
    cdef Buffer scratch

    cdef int keep_order(self, ids, positions) except -1
    cdef int contract_all(self) except -1 nogil
    cdef int share(self, Stage stage, int count, int most_at_a_time) except -1 nogil
    cdef void work(self, int worker, long long begin, long long end) noexcept nogil
    cdef bint is_local_minimum(self, int vertex) noexcept nogil
    cdef int set_threshold(self) except -1 nogil
    cdef int choose(self) except -1 nogil
    cdef int contract(self, int vertex) except -1 nogil

cdef unsigned long long key_for(unsigned int priority, int vertex) noexcept nogil
