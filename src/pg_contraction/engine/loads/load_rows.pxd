from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.loads.equilibrium cimport Equilibrium
from pg_contraction.engine.loads.sums cimport LoadSums
from pg_contraction.engine.runtime cimport Column, Rows, int64

cdef class LoadRows(Rows):
    cdef RoadGraph road
    cdef LoadSums sums
    cdef Equilibrium equilibrium  # or None
    cdef Column edges, loads, reverse_loads, costs, reverse_costs
    cdef int64 next_edge

    cdef bint fill(self) except -1 nogil
