from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Job, int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

cdef int32 check_opposite(RoadGraph road, int32 edge) except -1 nogil
cdef int32 check_turns(RoadGraph road, Job job) except -1 nogil
cdef int32 check_bounds(int32 *bounds, int64 count, int64 total, Job job) except -1 nogil
cdef int32 invert(int32 *order, int64 count, int32 *inverse, Job job) except -1 nogil
cdef int32 check_arc(
    SearchGraph graph, int64 position, int64 arc, int32 *nodes, int32 *owners
) except -1 nogil
cdef bint is_move(RoadGraph road, int32 start, int32 way, int32 end, double cost) noexcept nogil
cdef int32 sides_of(SearchGraph graph, int64 position, int64 arc) noexcept nogil
cdef int32 require(bint holds, const char *fault) except -1 nogil
