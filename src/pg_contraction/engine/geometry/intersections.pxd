from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY, Box, Segment
from pg_contraction.engine.geometry.segment_tree cimport SegmentTree
from pg_contraction.engine.runtime cimport Kernel, int32, int64

cdef class Intersections(Kernel):
    cdef SegmentTree tree
    cdef Lines lines
    cdef Segment own  # the segment whose turn it is
    cdef Box box  # around it
    cdef int64 comparisons

    cdef int32 run(self) except -1 nogil
    cdef bint wants_more(self) noexcept nogil
    cdef int32 descend(self, int32 level, int64 first, int64 after) except -1 nogil
    cdef bint overlaps(self, Box box) noexcept nogil
    cdef int32 compare(self, Segment other) except -1 nogil
    cdef int32 touch(self, Segment one, int32 end, Segment other) except -1 nogil
    cdef int32 cross(self, Segment other, bint on_sphere, double before, double after) except -1 nogil
    cdef double along(self, Segment segment, XY at) noexcept nogil
    cdef int32 meet(self, XY at, Segment one, double along, Segment other, double other_along) except -1 nogil

cdef double distance_between(XY *one, XY *other, bint is_geographic) noexcept nogil
cdef bint need_the_sphere(XY *one, XY *other, bint is_geographic) noexcept nogil
cdef double side_of(XY place, XY *ends, bint is_geographic, bint on_sphere) noexcept nogil
cdef bint are_on_one_side(double one, double other) noexcept nogil
