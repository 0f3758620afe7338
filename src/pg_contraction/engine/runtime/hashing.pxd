# Open-addressed hash tables. Only a .pxd file lets other modules inline these steps.

from pg_contraction.engine.runtime.numbers cimport int32, uint64

cdef enum:
    PROBE_STEP = 17  # past the run of 16 slots that close keys share


cdef inline uint64 scramble(uint64 value) noexcept nogil:
    value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL
    value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL
    return value ^ (value >> 32)


cdef inline void table_put(
    int32 *table, uint64 mask, uint64 slot, int32 value
) noexcept nogil:
    """Adds to a hash table an entry that it is known to lack, so that no key need be fetched."""
    while table[slot] != 0:
        slot = (slot + PROBE_STEP) & mask
    table[slot] = value
