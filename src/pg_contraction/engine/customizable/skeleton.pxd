cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Job, Kernel, int32, int64

@cython.final
cdef class Skeleton(Kernel):
    cdef RoadGraph road
    cdef int32 count
    cdef int64 *bounds
    cdef int32 *neighbours

    cdef void add(self, int32 node, int32 other, int32 *last_seen_from) noexcept nogil

cdef int32 require_arcs(Job job, double count) except -1
