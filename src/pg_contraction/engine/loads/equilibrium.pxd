cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.loads.congestion cimport Congestion
from pg_contraction.engine.loads.loading cimport Loading
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Equilibrium(Kernel):
    cdef RoadGraph stored_road, road  # with the free costs, and with those under the loads
    cdef Congestion congestion
    cdef object customization
    cdef readonly Loading loading
    cdef int64 ways, driven, turns, size  # of a flow, as its docstring says
    cdef double *flow
    cdef double *cheapest
    cdef double *targets[2]  # of the last step, and of the one before
    cdef int32 *moving  # the indices of the delays whose loads a step changes
    cdef int32 known_targets
    cdef double last_step, gap

    cdef int32 take_loading(self, double *flow) except -1 nogil
    cdef double cost_of(self, double *flow) except -1 nogil
    cdef int32 aim(self) except -1 nogil
    cdef double best_step(self) except -1 nogil
