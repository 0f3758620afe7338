from pg_contraction.engine.geometry.intersections cimport Intersections
from pg_contraction.engine.geometry.records cimport XY, Segment
from pg_contraction.engine.runtime cimport int32

cdef class FloorSearch(Intersections):
    cdef bint has_found
    cdef XY at
    cdef double low, high

    cdef bint wants_more(self) noexcept nogil
    cdef int32 meet(self, XY at, Segment one, double along, Segment other, double other_along) except -1 nogil
