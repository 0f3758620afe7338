from pg_contraction.engine.runtime cimport int64
from pg_contraction.engine.stored.records cimport Arcs

cdef void sweep_one(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_lanes(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_narrow(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_with_measures(
    Arcs arcs, int64 begin, int64 end, double *distances, double *measures, int64 lanes
) noexcept nogil
