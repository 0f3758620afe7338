from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Buffer, int32, int64

cdef int32 edge_named_once(RoadGraph road, int64 edge_id, Buffer seen, name_of, str table) except -1
cdef int32 check_edge(RoadGraph road, int64 edge) except -1
