# The queue of a witness search, which mostly holds under ten vertices.
#
# An entry is one integer: the upper half of a distance's bits, and the vertex. So the order is right
# only to six digits, which may cost a search a second visit, but never a wrong distance. With eight
# children to a parent, and EMPTY past the end, most steps have no branch to mispredict.

from libc.string cimport memcpy
from pg_contraction.engine.runtime cimport int32, int64

cdef extern from "<limits.h>":
    const int64 EMPTY "LLONG_MAX"

cdef enum:
    CHILDREN = 8


cdef inline int64 entry_for(double distance, int32 vertex) noexcept nogil:
    cdef int64 bits
    memcpy(&bits, &distance, 8)
    return (bits & ~<int64>0xFFFFFFFF) | <unsigned int>vertex


cdef inline void enqueue(int64 *entries, int64 size, int64 entry) noexcept nogil:
    cdef size_t hole = size
    while hole > 0 and entry < entries[(hole - 1) // CHILDREN]:
        entries[hole] = entries[(hole - 1) // CHILDREN]
        hole = (hole - 1) // CHILDREN
    entries[hole] = entry


cdef inline void dequeue(int64 *entries, int64 size) noexcept nogil:
    cdef int64 last = entries[size - 1], hole = 0, least, child, first, step
    entries[size - 1] = EMPTY
    while CHILDREN * hole + 1 < size - 1:
        child = first = CHILDREN * hole + 1
        least = entries[first]
        for step in range(1, CHILDREN):
            child = first + step if entries[first + step] < least else child
            least = min(entries[first + step], least)
        if last <= least:
            break
        entries[hole] = least
        hole = child
    entries[hole] = last if size > 1 else EMPTY
