cimport cython
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.records cimport Edge

cdef class Follower:
    cdef int catch_up(self) except -1 nogil

@cython.final
cdef class Graph(Kernel):
    cdef readonly bint directed
    cdef readonly int row_count, edge_count, vertex_count
    cdef Edge *edges
    cdef long long *ids
    cdef Buffer edge_memory, id_memory, table
    cdef unsigned long long mask, seed

    cdef unsigned long long first_slot(self, long long vertex_id) noexcept nogil
    cdef int *slot_for(self, long long vertex_id) noexcept nogil
    cdef int find(self, long long vertex_id) noexcept nogil
    cdef int intern(self, long long vertex_id) noexcept nogil
    cdef int add_rows(self, char **columns, long long count) except -1 nogil
    cdef int make_room(self, long long rows) except -1 nogil
    cdef Buffer by_id(self, char *left_out)
    cdef int mark(self, vertex_ids, char *marks) except -1
