cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Array, Buffer, Column, Kernel, int32, int64
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.path_finder cimport PathFinder

cdef struct Joint:  # of a route: its start, or where a step ends
    double cost  # from the start
    int32 position  # of its node; NONE for the route's own two ends

@cython.final
cdef class ViaRoute(Kernel):
    cdef PathFinder finder
    cdef RoadGraph road
    cdef int64 ids[2]
    cdef Array joint_memory
    cdef Joint *joints
    cdef int64 via_joint
    cdef double cost
    cdef Column keys, window_ends
    cdef Buffer order, scratch

    cdef bint find(self, int32 via) except -1 nogil
    cdef double search(self, int32 start, int32 end) except -1 nogil
    cdef int32 list_joints(self) except -1 nogil
    cdef bint is_cheapest(self, int64 first, int64 last) except -1 nogil
    cdef bint has_needless_loop(self) except -1 nogil
    cdef bint is_locally_cheapest(self, double span) except -1 nogil
    cdef bint are_windows_cheapest(self, int64 begin, int64 end) except -1 nogil
