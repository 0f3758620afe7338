cimport cython
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.runtime cimport Kernel, int32, int64

@cython.final
cdef class Pieces(Kernel):
    cdef RoadGraph road
    cdef int32 *pieces  # by vertex: the first of its piece that was visited; NONE until it is known
    cdef int32 *numbers  # by vertex: its index among the visits, from 1
    cdef int32 *lowest
    cdef int32 *cursors
    cdef int32 *path
    cdef int32 *waiting
    cdef int64 visits, depth, waiting_count
    cdef readonly int64 street_count, island_count
    cdef readonly bint is_mostly_islands

    cdef int32 mark_islands(self, char *is_island) except -1
    cdef int32 search_from(self, int32 root) except -1 nogil
    cdef void enter(self, int32 vertex) noexcept nogil
    cdef int32 leave(self, int32 vertex) except -1 nogil
    cdef int32 piece_of(self, int32 edge) noexcept nogil

cdef bint is_open_street(RoadGraph road, int32 edge) noexcept nogil
