cimport cython
from pg_contraction.engine.runtime cimport Kernel, ThreadPool, int32, int64

cdef enum Role:
    MIDDLE
    SOURCE
    SINK
    CUT

@cython.final
cdef class VertexCut(Kernel):
    cdef ThreadPool pool
    cdef int32 worker, count, source_side
    cdef int64 *bounds
    cdef int32 *neighbours
    cdef char *roles
    cdef int32 *feeders
    cdef int32 *parents
    cdef int32 *origins
    cdef int32 *queue
    cdef int32 *starts
    cdef char *is_spent

    cdef int32 find(self, int32 most) noexcept nogil
    cdef int32 search(self, int32 start_count, int32 *visited) noexcept nogil
    cdef void augment(self, int32 node) noexcept nogil

    cdef inline bint must_stop(self, int64 step) noexcept nogil:
        """For each step of a loop over the cell. It asks the pool now and then."""
        return step & 0xFFF == 0xFFF and self.pool.must_stop(self.worker, 0xFFF)
