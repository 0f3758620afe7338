from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport int32, int64

cdef int32 check_edge(RoadGraph road, int64 edge) except -1
