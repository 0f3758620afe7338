cimport cython
from pg_contraction.engine.customizable.skeleton cimport Skeleton
from pg_contraction.engine.customizable.vertex_cut cimport VertexCut
from pg_contraction.engine.runtime cimport Kernel, int32

@cython.final
cdef class CellSplitter(Kernel):
    cdef Skeleton skeleton
    cdef VertexCut cut
    cdef int32 *order
    cdef int32 *ranks
    cdef int32 *cell_ends
    cdef int32 *axes[2]
    cdef int32 *keys
    cdef int32 *queue
    cdef char *best_roles
    cdef int32 largest_separator

    cdef void split(self, int32 begin, int32 end, bint is_connected) noexcept nogil
    cdef void load(self, int32 begin, int32 end) noexcept nogil
    cdef void find_separator(self) noexcept nogil
    cdef void lay_axes(self) noexcept nogil
    cdef int32 spread(self, int32 start, int32 *hops, int32 *queue) noexcept nogil
    cdef bint choose_terminals(self, int32 along, int32 across) noexcept nogil
    cdef void regroup(self, int32 begin) noexcept nogil
