cimport cython
from pg_contraction.engine.graph.road_graph cimport Moves, RoadGraph
from pg_contraction.engine.searches.locator cimport Locator
from pg_contraction.engine.searches.records cimport Reached
from pg_contraction.engine.runtime cimport (
    Array, Buffer, Column, Kernel, Queued, int32, int64, uint64,
)

@cython.final
cdef class BoundedDijkstra(Kernel):
    cdef Locator locator
    cdef RoadGraph road
    cdef char *start_depths  # by root: that of the vertex from which its routes start afresh
    cdef Moves moves
    cdef int32 side
    cdef double radius
    cdef Array label_memory, heap_memory
    cdef Buffer table
    cdef Reached *labels
    cdef Queued *heap
    cdef Column settled
    cdef int64 count, size, first_vertex
    cdef uint64 mask

    cdef int32 run(self, int64 *roots, int64 begin, int64 end) except -1 nogil
    cdef int32 start_from(self, int32 root, int64 name) except -1 nogil
    cdef int32 expand(self, Reached label) except -1 nogil
    cdef int32 offer(self, Reached *origin, int32 node, int32 way, double cost) except -1 nogil
    cdef int32 *slot_for(self, int32 node) noexcept nogil
    cdef int32 resize(self, int64 slots) except -1 nogil
