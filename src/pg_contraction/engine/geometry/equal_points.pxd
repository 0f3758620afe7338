from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.runtime cimport Buffer, Job, int64

cdef Buffer first_equals(XY *points, int64 count, int64 stride, bint is_geographic, Job job)
cdef XY plain(XY *points, int64 index, int64 stride, bint is_geographic) noexcept nogil
