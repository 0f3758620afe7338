cimport cython
from pg_contraction.engine.geometry.line_list cimport LineList
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Column, Kernel, View, int32, int64

@cython.final
cdef class Comparison(Kernel):
    cdef RoadGraph road
    cdef Graph rows
    cdef View measures, reverse_measures  # or None
    cdef LineList given_lines  # or None
    cdef Lines lines
    cdef bint pairs_edges, minds_dead_ends
    cdef char *marks  # by edge
    cdef readonly Column ids, costs, reverse_costs

    cdef bint take_row(self, int64 row) except -1
    cdef bint take_absence(self, int32 edge) except -1
    cdef bint take_costs(self, int32 edge, double cost, double reverse_cost) except -1
    cdef bint has_measures(self, int32 edge, int64 row) noexcept
    cdef bint has_line(self, int32 edge, int64 row) except -1
    cdef int32 count_streets(self, int32 way, bint are_parallel, bint are_open) except -1

cdef enum:
    UNSEEN, PRESENT, GONE
