# A binary min-heap of `size` entries, in one of three orders. The compiler drops the choice.

from pg_contraction.engine.runtime.numbers cimport int32, int64

cdef enum:
    BY_KEY = 0
    BY_VERTEX = 1
    BY_KEY_AND_TAG = 2

cdef struct Queued:
    double key
    int32 vertex
    int32 tag  # the caller's own


cdef inline bint precedes(Queued one, Queued other, int32 order) noexcept nogil:
    if order == BY_VERTEX:
        return one.vertex < other.vertex
    if order == BY_KEY_AND_TAG and one.key == other.key:
        return one.tag < other.tag
    return one.key < other.key


cdef inline void heap_push(
    Queued *heap, int64 size, double key, int32 vertex, int32 tag, int32 order
) noexcept nogil:
    cdef Queued entry
    entry.key = key
    entry.vertex = vertex
    entry.tag = tag
    while size > 0 and precedes(entry, heap[(size - 1) >> 1], order):
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


cdef inline void heap_pop(Queued *heap, int64 size, int32 order) noexcept nogil:
    cdef Queued last = heap[size - 1]
    cdef int64 hole = 0, child = 1
    while child < size - 1:
        child += precedes(heap[child + 1], heap[child], order)
        if not precedes(heap[child], last, order):
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * hole + 1
    heap[hole] = last
