from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.runtime cimport Job, int64

cdef double diameter(XY *ends, int64 count, bint is_geographic, XY *across, Job job) except -1 nogil
cdef double farthest(XY *ends, int64 count, XY at, bint is_geographic, XY *found) noexcept nogil
