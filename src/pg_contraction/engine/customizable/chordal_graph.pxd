cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport NONE, first_at_least, int32, int64

cdef struct Input:  # a move that an arc may stand for
    int32 arc
    int32 side  # OUT if it leads upward
    int32 way
    int32 turn

cdef struct Choice:  # the best that an arc can stand for on one side
    double cost
    double measure
    int32 origin  # as in ChordalGraph.origins

@cython.final
cdef class ChordalGraph:
    cdef RoadGraph road
    cdef readonly int64 count, arc_count, height
    cdef int32 *positions
    cdef int32 *depths
    cdef int32 *bounds
    cdef int32 *heads
    cdef int32 *head_depths
    cdef int32 *lower_bounds
    cdef int32 *lower_tails
    cdef int32 *lower_arcs
    cdef int32 *input_bounds
    cdef Input *inputs
    cdef double *costs[2]
    cdef double *measures[2]
    cdef int32 *origins[2]  # a shortcut's arc from its middle to its lower end; else ~way

    cdef int32 choose(self, int32 lower, int32 arc, Choice *choices) noexcept nogil

    cdef inline int32 parent(self, int32 position) noexcept nogil:
        if self.bounds[position] == self.bounds[position + 1]:
            return NONE
        return self.heads[self.bounds[position]]

    cdef inline int32 arc_between(self, int32 lower, int32 upper) noexcept nogil:
        return first_at_least(self.heads, self.bounds[lower], self.bounds[lower + 1], upper)

    cdef inline double input_cost(self, Input *move) noexcept nogil:
        return self.road.cost(move.way) + (0 if move.turn == NONE else self.road.turn_costs[move.turn])
