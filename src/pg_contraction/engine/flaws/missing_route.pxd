cimport cython
from pg_contraction.engine.flaws.connectivity cimport Connectivity
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Kernel, int32
from pg_contraction.engine.searches.locator cimport Locator

@cython.final
cdef class MissingRoute(Kernel):
    cdef Locator locator
    cdef RoadGraph road
    cdef int32 locations[2]  # of the start, and of the end

    cdef int32 gate(self, int32 location, int32 side) noexcept
    cdef int32 kind_at(self, Connectivity connectivity, int32 location) noexcept
