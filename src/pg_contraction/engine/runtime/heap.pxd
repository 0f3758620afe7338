# A binary min-heap of `size` entries, by key or by vertex. The compiler drops the choice.

from pg_contraction.engine.runtime.numbers cimport int32, int64

cdef enum:
    BY_KEY = 0
    BY_VERTEX = 1

cdef struct Queued:
    double key
    int32 vertex


cdef inline bint precedes(Queued one, Queued other, bint by_vertex) noexcept nogil:
    return one.vertex < other.vertex if by_vertex else one.key < other.key


cdef inline void heap_push(
    Queued *heap, int64 size, double key, int32 vertex, bint by_vertex
) noexcept nogil:
    cdef Queued entry
    entry.key = key
    entry.vertex = vertex
    while size > 0 and precedes(entry, heap[(size - 1) >> 1], by_vertex):
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


cdef inline void heap_pop(Queued *heap, int64 size, bint by_vertex) noexcept nogil:
    cdef Queued last = heap[size - 1]
    cdef int64 hole = 0, child = 1
    while child < size - 1:
        child += precedes(heap[child + 1], heap[child], by_vertex)
        if not precedes(heap[child], last, by_vertex):
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * hole + 1
    heap[hole] = last
