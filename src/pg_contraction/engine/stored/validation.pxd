from pg_contraction.engine.runtime cimport int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

cdef const char *vertex_fault(SearchGraph index, int64 place) noexcept nogil
cdef const char *arc_fault(SearchGraph index, int64 position, int64 arc, int32 *owners) noexcept nogil
cdef int32 ways(SearchGraph index, int64 position, int64 arc) noexcept nogil
cdef int32 refuse(const char *fault) except -1 nogil
