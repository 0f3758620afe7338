cimport cython
from pg_contraction.engine.runtime cimport Kernel, int32, int64, uint64

cdef struct Prefix:  # the start of some restrictions
    double cost  # of all the restrictions that end with it
    int32 parent
    int32 symbol  # its last
    int32 length
    int32 fallback  # its longest proper suffix that is a prefix too
    int32 resume  # its longest suffix, itself included, that some restriction goes on from
    int32 rows_counted  # the restrictions before this row are in `cost`
    bint goes_on

cdef enum:
    ROOT = 0

@cython.final
cdef class Automaton(Kernel):
    cdef Prefix *prefixes
    cdef int32 count
    cdef int32 *table
    cdef uint64 mask, seed

    cdef int32 add(self, int64 *symbols, int64 length) except -1 nogil
    cdef int32 link(self) except -1
    cdef int32 *slot_for(self, int32 parent, int32 symbol) noexcept nogil
    cdef int32 step(self, int32 prefix, int32 symbol) except -1 nogil
