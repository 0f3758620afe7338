cimport cython
from pg_contraction.engine.graph cimport Follower, Graph
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.records cimport Link, Node, Shortcut

@cython.final
cdef class LinkGraph(Kernel):
    cdef readonly Graph graph
    cdef readonly int removed_count
    cdef Node *nodes
    cdef Link *links
    cdef Shortcut *shortcuts
    cdef char *pinned
    cdef char *removed
    cdef int *changes
    cdef int *table
    cdef unsigned long long mask
    cdef int link_count, shortcut_count, change_count, node_count, rows_seen
    cdef Buffer node_memory, link_memory, pin_memory, table_memory

    cdef int catch_up(self) except -1 nogil
    cdef int make_room(self) except -1 nogil
    cdef unsigned long long first_slot(self, int one, int other) noexcept nogil
    cdef int link_between(self, int one, int other) noexcept nogil
    cdef int first_link(self, int vertex) noexcept nogil
    cdef int next_link(self, int link, int vertex) noexcept nogil
    cdef int skip_dead(self, int link, int vertex) noexcept nogil
    cdef double leg_cost(self, int leg) noexcept nogil
    cdef int add_leg(self, int source, int target, int leg) noexcept nogil
    cdef void add_shortcut(self, int middle, int link_in, int link_out) noexcept nogil
    cdef void hand_over(self, int link, int heir) noexcept nogil
    cdef int remove(self, int vertex) except -1 nogil
    cdef bint remains(self, int source, int target) noexcept nogil

    cdef inline int way(self, int link, int start) noexcept nogil:
        return self.graph.directed and self.links[link].end[1] == start

    cdef inline int across(self, int link, int vertex) noexcept nogil:
        return self.links[link].end[0] ^ self.links[link].end[1] ^ vertex

cdef class Linker(Follower):
    cdef LinkGraph linked

    cdef int catch_up(self) except -1 nogil
