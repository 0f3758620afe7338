cimport cython
from pg_contraction.engine.runtime cimport int32, int64, uint32
from pg_contraction.engine.stored.records cimport Detail

@cython.final
cdef class SearchGraph:
    cdef readonly object stored
    cdef list views
    cdef int64 vertex_count, arc_count
    cdef Detail *details
    cdef double *costs
    cdef int64 *ids
    cdef uint32 *heads
    cdef uint32 *bounds
    cdef uint32 *positions
    cdef uint32 *places

    cdef void *section(self, str name, int32 item_size, int64 count) except? NULL
    cdef int32 position_of(self, int64 vertex_id) noexcept nogil
    cdef int64 id_at(self, int64 position) noexcept nogil
