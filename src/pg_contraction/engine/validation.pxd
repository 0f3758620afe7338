from pg_contraction.engine.index cimport Index
from pg_contraction.engine.job cimport Job

cdef const char *vertex_fault(Index index, long long place) noexcept nogil
cdef const char *arc_fault(Index index, long long position, long long arc, int *owners) noexcept nogil
cdef int ways(Index index, long long position, long long arc) noexcept nogil
cdef int refuse(const char *fault) except -1 nogil
