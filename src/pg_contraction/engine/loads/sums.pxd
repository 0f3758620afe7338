cimport cython
from pg_contraction.engine.runtime cimport Kernel, int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

cdef enum:
    BLOCK_BITS = 6

@cython.final
cdef class LoadSums(Kernel):
    cdef SearchGraph graph
    cdef int64 first_way, first_unused, total_cost, count  # keys; those of the arcs come first
    cdef double *values
    cdef char *is_used  # by block of keys

    cdef int32 clear(self) except -1 nogil
    cdef int32 unpack(self) except -1 nogil
    cdef int32 unpack_arc(self, int32 arc) except -1 nogil

    cdef inline void add(self, int64 key, double load) noexcept nogil:
        self.values[key] += load
        self.is_used[key >> BLOCK_BITS] = True

    cdef inline double on_way(self, int64 way) noexcept nogil:
        cdef int64 key = self.first_way + way
        return self.values[key] if self.is_used[key >> BLOCK_BITS] else 0
