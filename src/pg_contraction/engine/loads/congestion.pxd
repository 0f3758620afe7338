cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.loads.records cimport Delay
from pg_contraction.engine.runtime cimport Kernel, View, int32, int64

@cython.final
cdef class Congestion(Kernel):
    cdef RoadGraph road
    cdef Delay *delays
    cdef int64 count

    cdef int32 add(self, int32 way, double capacity, double alpha, double beta) except -1

cdef double given_or(View column, int64 row, double default_value) noexcept
cdef double delay_at(Delay *delay, double load) noexcept nogil
cdef double slope_at(Delay *delay, double load, double delay_there) noexcept nogil
