cimport cython
from pg_contraction.engine.geometry.records cimport XY, Spot
from pg_contraction.engine.runtime cimport Sections, int32, int64, uint64

@cython.final
cdef class Lines:
    cdef Sections sections
    cdef XY *points
    cdef double *heights  # by coordinate; NULL unless their Z counts, which no stored line's does
    cdef int32 *bounds
    cdef int64 count
    cdef readonly int64 srid
    cdef readonly bint is_geographic

    cdef double length(self, int64 segment) noexcept nogil
    cdef double total_length(self, int32 line) noexcept nogil
    cdef double fraction_at(self, int32 line, int32 segment, double along) noexcept nogil
    cdef Spot spot_at(self, int32 line, double fraction) noexcept nogil
    cdef Spot spot_on(self, int32 segment, double along) noexcept nogil
    cdef double along_at_height(self, int32 segment, double z) noexcept nogil

    cdef inline Spot coordinate(self, int64 index) noexcept nogil:
        cdef Spot spot
        spot.at, spot.segment = self.points[index], index
        spot.z = 0 if self.heights == NULL else self.heights[index]
        return spot

    cdef inline Spot spot_of(self, int64 way) noexcept nogil:
        """A line's first coordinate for 2 * line, and its last for 2 * line + 1."""
        return self.coordinate(self.bounds[(way + 1) >> 1] - (way & 1))

cdef double height_on(double *heights, int32 segment, double along) noexcept nogil
cdef Lines new_lines(Sections sections, int64 count, int64 point_count, int64 srid, bint is_geographic)
cdef uint64 fingerprint(Lines lines, int32 line, bint from_the_end) noexcept nogil
