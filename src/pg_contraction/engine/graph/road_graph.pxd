cimport cython
from libc.math cimport INFINITY
from pg_contraction.engine.runtime cimport NONE, Array, Kernel, Sections, int32, int64

cdef struct Move:  # a step from or to a node
    double cost  # with the turn's
    int32 node  # the one at its other end
    int32 way
    int32 turn  # NONE without turn rules

@cython.final
cdef class RoadGraph:
    cdef Sections sections
    cdef readonly bint directed, has_turns
    cdef readonly int64 vertex_count, edge_count, node_count, prefix_count, turn_count
    cdef int64 *ids
    cdef int64 *edge_ids
    cdef int32 *ends  # by way: the vertex that it leaves
    cdef double *costs  # by way, as the input gave them
    cdef double *measures
    cdef double *back_measures  # NULL if the measures hold both ways
    cdef int32 *opposites  # by edge; NULL if none has one
    cdef int32 *way_bounds
    cdef int32 *ways
    cdef int32 *prefix_ways
    cdef int32 *turn_bounds
    cdef int32 *turn_heads
    cdef double *turn_costs

    cdef int32 find_edge(self, int64 edge_id) noexcept nogil
    cdef int32 require_edge(self, int64 edge_id) except -1
    cdef int32 turn(self, int32 state, int32 way) noexcept nogil

    cdef inline int32 tail(self, int32 way) noexcept nogil:
        return self.ends[way]

    cdef inline int32 head(self, int32 way) noexcept nogil:
        return self.ends[way ^ 1]

    cdef inline int32 opposite(self, int32 edge) noexcept nogil:
        return NONE if self.opposites == NULL else self.opposites[edge]

    cdef inline int32 street(self, int32 edge) noexcept nogil:
        """The lower of two opposites stands for both."""
        return self.opposites[edge] if 0 <= self.opposite(edge) < edge else edge

    cdef inline int32 back(self, int32 way) noexcept nogil:
        """The same street, in the other direction."""
        return way ^ 1 if self.opposite(way >> 1) == NONE else 2 * self.opposites[way >> 1] + (way & 1)

    cdef inline bint exists(self, int32 way) noexcept nogil:
        """Whether it is a direction of some street, open or closed."""
        return self.ends[way] != NONE and (way & 1 == 0 or self.opposite(way >> 1) == NONE)

    cdef inline bint row_opens(self, int32 way) noexcept nogil:
        """Whether its own row gives a way a cost, whatever the other direction has."""
        return 0 <= self.costs[way] < INFINITY

    cdef inline double cost(self, int32 way) noexcept nogil:
        """Infinite for a closed way. Adding zero turns -0.0 into 0.0."""
        cdef double cost = self.costs[way] + 0.0 if self.costs[way] >= 0 else INFINITY
        if not self.directed and 0 <= self.costs[self.back(way)] < cost:
            return self.costs[self.back(way)] + 0.0
        return cost

    cdef inline double step_cost(self, int32 way, double share, int32 turn) noexcept nogil:
        """Of a share of a way, after a turn. Either may be NONE."""
        cdef double cost = 0 if way == NONE else share * self.cost(way)
        return cost if turn == NONE else cost + self.turn_costs[turn]

    cdef inline double measure(self, int32 way) noexcept nogil:
        if way == NONE or self.measures == NULL:
            return 0
        return (self.back_measures if way & 1 and self.back_measures != NULL else self.measures)[way >> 1]

    cdef inline int32 node_after(self, int32 node, int32 way) noexcept nogil:
        """Where a way leads from a node, or from NONE without a history. NONE if that is forbidden."""
        if not self.has_turns:
            return self.head(way)
        if node == NONE:
            return way
        cdef int32 turn = self.turn(node, way)
        return NONE if turn == NONE else self.turn_heads[turn]

    cdef inline int32 last_way(self, int32 state) noexcept nogil:
        cdef int64 prefix = state - 2 * self.edge_count
        return state if prefix < 0 else self.prefix_ways[prefix]

@cython.final
cdef class Moves(Kernel):
    cdef RoadGraph road
    cdef Array memory
    cdef Move *items
    cdef int64 count

    cdef int32 around(self, int32 side, int32 node) except -1 nogil
    cdef int32 at_vertex(self, int32 side, int32 vertex) except -1 nogil
    cdef int32 onto(self, int32 way) except -1 nogil
    cdef int32 add(self, int32 node, int32 way, int32 turn) except -1 nogil

cdef enum:
    REPEATED = -2
