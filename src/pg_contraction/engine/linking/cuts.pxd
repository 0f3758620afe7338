cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport Spot
from pg_contraction.engine.runtime cimport Array, Kernel, int32, int64

cdef struct Cut:  # where an edge may begin or end
    Spot spot
    double along  # of the spot's segment, and below 1
    int32 line
    int32 parent  # in the forest of junctions

@cython.final
cdef class Cuts(Kernel):
    cdef Lines lines
    cdef double tolerance, z_tolerance
    cdef bint has_levels
    cdef int32 *levels  # by line
    cdef Cut *items
    cdef Array memory
    cdef int64 count, end_count, limit

    cdef int32 add(self, int32 line, int32 segment, double along) except -1 nogil
    cdef int32 refuse(self) except -1
    cdef int32 root(self, int32 cut) noexcept nogil
    cdef void join(self, int32 one, int32 other) noexcept nogil

    cdef inline bint are_as_high(self, double z, double other_z) noexcept nogil:
        return -self.z_tolerance <= z - other_z <= self.z_tolerance
