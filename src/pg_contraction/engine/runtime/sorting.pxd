from libc.string cimport memcpy
from pg_contraction.engine.runtime.memory cimport Buffer
from pg_contraction.engine.runtime.numbers cimport int32, int64, uint64

cdef int32 sort_ids(int64 *ids, int32 *companions, int64 count, Buffer scratch) except -1 nogil
cdef int64 drop_repeats(int64 *ids, int64 count) noexcept nogil
cdef void insertion_sort(int64 *ids, int32 *companions, int64 count) noexcept nogil
cdef int64 search_id(int64 *ids, int64 count, int64 wanted) noexcept nogil

cdef inline int64 sort_key(double value) noexcept nogil:
    """An integer that sorts as the float does, since floats that are not negative sort as their bits."""
    cdef int64 bits
    cdef double size = abs(value)
    memcpy(&bits, &size, 8)
    return -bits if value < 0 else bits

cdef inline int64 find_id(int64 *ids, int64 count, int64 wanted) noexcept nogil:
    """The first index of `wanted` in sorted `ids`, or NONE. Ids often count up without gaps."""
    cdef int64 index = <uint64>wanted - <uint64>ids[0] if count > 0 else 0
    if 0 < index < count and ids[index] == wanted and ids[index - 1] != wanted:
        return index
    return search_id(ids, count, wanted)

cdef inline int64 first_at_least(int32 *values, int64 begin, int64 end, int64 wanted) noexcept nogil:
    """The first index in a sorted range whose value is not below `wanted`, or else `end`."""
    cdef int64 middle
    while begin < end:
        middle = (begin + end) >> 1
        if values[middle] < wanted:
            begin = middle + 1
        else:
            end = middle
    return begin
