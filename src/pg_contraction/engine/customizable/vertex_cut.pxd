cimport cython
from pg_contraction.engine.runtime cimport Kernel, ThreadPool, int32, int64

cdef enum Role:
    MIDDLE
    SOURCE
    SINK
    CUT

cdef struct Visit:  # a vertex that a search has entered
    int32 vertex
    int32 origin  # the visit at the root of its tree
    int32 before  # the visit that led to it, or NONE

cdef inline int64 enter(Visit *visits, int64 size, Visit visit, char *is_seen) noexcept nogil:
    """Which vertices are new cannot be predicted, so each is written, and kept if it is."""
    visits[size] = visit
    size += 1 - is_seen[visit.vertex]
    is_seen[visit.vertex] = True
    return size

@cython.final
cdef class VertexCut(Kernel):
    cdef ThreadPool pool
    cdef int32 worker, count, source_side
    cdef int64 *bounds
    cdef int32 *neighbours
    cdef char *roles
    cdef int32 *feeders
    cdef Visit *visits
    cdef int32 start_count, visit_count
    cdef char *is_source
    cdef char *is_seen
    cdef char *is_spent  # by origin

    cdef int32 find(self, int32 most) noexcept nogil
    cdef void add_source(self, int32 vertex) noexcept nogil
    cdef int32 search(self) noexcept nogil
    cdef void augment(self, int32 index) noexcept nogil

    cdef inline bint must_stop(self, int64 step) noexcept nogil:
        """For each step of a loop over the cell. It asks the pool now and then."""
        return step & 0xFFF == 0xFFF and self.pool.must_stop(self.worker, 0xFFF)
