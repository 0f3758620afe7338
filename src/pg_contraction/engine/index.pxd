cimport cython
from pg_contraction.engine.records cimport Detail

@cython.final
cdef class Index:
    cdef readonly object image
    cdef list views
    cdef long long vertex_count, arc_count
    cdef Detail *details
    cdef double *costs
    cdef long long *ids
    cdef unsigned int *heads
    cdef unsigned int *bounds
    cdef unsigned int *positions
    cdef unsigned int *places

    cdef void *section(self, str name, int item_size, long long count) except? NULL
    cdef int position_of(self, long long vertex_id) noexcept nogil
    cdef long long id_at(self, long long position) noexcept nogil
