from pg_contraction.engine.flaws.connectivity cimport Connectivity
from pg_contraction.engine.flaws.flaw_rows cimport FlawRows
from pg_contraction.engine.flaws.records cimport Found
from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.runtime cimport int32, int64

cdef class NearestMain(TreeSearch):
    cdef Connectivity connectivity
    cdef XY *own  # the two ends of the segment whose turn it is
    cdef double nearest, half_length

    cdef int32 measure(self, FlawRows rows, Found *island) except -1 nogil
    cdef void narrow_to(self, double nearest) noexcept nogil
    cdef int32 meet(self, int64 index) except -1 nogil
