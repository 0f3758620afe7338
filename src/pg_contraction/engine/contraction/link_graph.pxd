cimport cython
from pg_contraction.engine.contraction.records cimport Link, Node, Shortcut
from pg_contraction.engine.graph.input_graph cimport Follower, Graph
from pg_contraction.engine.runtime cimport Array, Buffer, Kernel, int32, int64

@cython.final
cdef class LinkGraph(Kernel):
    cdef readonly Graph graph
    cdef readonly int32 removed_count
    cdef Node *nodes
    cdef Link *links
    cdef Shortcut *shortcuts
    cdef char *pinned
    cdef char *removed
    cdef int32 *changes
    cdef int64 mask
    cdef int32 link_count, shortcut_count, change_count, node_count, rows_seen, hashed_count
    cdef Buffer table
    cdef Array pin_memory, node_memory, link_memory

    cdef int32 catch_up(self) except -1 nogil
    cdef int32 make_room(self) except -1 nogil
    cdef int32 link_between(self, int32 one, int32 other) except -1 nogil
    cdef int32 new_link(self, int32 low, int32 high) except -1 nogil
    cdef void hash_if_between_hubs(self, int32 link) noexcept nogil
    cdef int32 *slot_for(self, int32 low, int32 high) noexcept nogil
    cdef int32 first_link(self, int32 vertex) noexcept nogil
    cdef int32 next_link(self, int32 link, int32 vertex) noexcept nogil
    cdef int32 skip_dead(self, int32 link, int32 vertex) noexcept nogil
    cdef double leg_cost(self, int32 leg) noexcept nogil
    cdef void add_leg(self, int32 link, int32 source, int32 leg) noexcept nogil
    cdef int32 add_shortcut(self, int32 middle, int32 link_in, int32 link_out) except -1 nogil
    cdef void hand_over(self, int32 link, int32 heir) noexcept nogil
    cdef int32 remove(self, int32 vertex) except -1 nogil
    cdef bint remains(self, int32 source, int32 target) noexcept nogil

    cdef inline int32 way(self, int32 link, int32 start) noexcept nogil:
        return self.graph.directed and self.links[link].end[1] == start

    cdef inline int32 across(self, int32 link, int32 vertex) noexcept nogil:
        return self.links[link].end[0] ^ self.links[link].end[1] ^ vertex

    cdef inline int32 following(self, int32 link, int32 vertex) noexcept nogil:
        return self.links[link].next[self.links[link].end[1] == vertex]

cdef class Linker(Follower):
    cdef LinkGraph linked

    cdef int32 catch_up(self) except -1 nogil
