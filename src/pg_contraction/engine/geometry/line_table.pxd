from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport int32, int64

cdef void turn_round(XY *points, int64 count) noexcept nogil
cdef bint is_backward(Lines lines, RoadGraph road, int32 edge) noexcept nogil
cdef double gap(Lines lines, XY one, XY other) noexcept nogil
