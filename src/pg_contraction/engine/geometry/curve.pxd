from pg_contraction.engine.geometry.records cimport XY, Box
from pg_contraction.engine.runtime cimport int64, uint32

cdef void fill_curve() noexcept nogil
cdef int64 index_on_curve(Box *whole, XY at) noexcept nogil
cdef uint32 cell_of(double share) noexcept nogil
