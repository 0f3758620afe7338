# The few steps that inner loops of several modules need inlined, which only a .pxd file allows.

cdef enum:
    NONE = -1
    PROBE_STEP = 17  # past the run of 16 slots that close keys share
    BY_KEY = 0
    BY_VERTEX = 1

cdef struct Queued:
    double key
    int vertex


cdef inline unsigned long long scramble(unsigned long long value) noexcept nogil:
    value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL
    value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL
    return value ^ (value >> 32)


cdef inline void table_put(
    int *table, unsigned long long mask, unsigned long long slot, int value
) noexcept nogil:
    """Adds to a hash table an entry that it is known to lack, so that no key need be fetched."""
    while table[slot] != 0:
        slot = (slot + PROBE_STEP) & mask
    table[slot] = value


# A binary min-heap of `size` entries, by key or by vertex. The compiler drops the choice.

cdef inline bint precedes(Queued one, Queued other, bint by_vertex) noexcept nogil:
    return one.vertex < other.vertex if by_vertex else one.key < other.key


cdef inline void heap_push(
    Queued *heap, long size, double key, int vertex, bint by_vertex
) noexcept nogil:
    cdef Queued entry
    entry.key = key
    entry.vertex = vertex
    while size > 0 and precedes(entry, heap[(size - 1) >> 1], by_vertex):
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


cdef inline void heap_pop(Queued *heap, long size, bint by_vertex) noexcept nogil:
    cdef Queued last = heap[size - 1]
    cdef long hole = 0, child = 1
    while child < size - 1:
        child += precedes(heap[child + 1], heap[child], by_vertex)
        if not precedes(heap[child], last, by_vertex):
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * hole + 1
    heap[hole] = last
