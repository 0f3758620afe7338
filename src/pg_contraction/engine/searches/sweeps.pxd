from pg_contraction.engine.runtime cimport Kernel, ThreadPool, int32, int64
from pg_contraction.engine.searches.selection cimport Selection
from pg_contraction.engine.stored.records cimport Arcs

cdef double *new_table(Kernel owner, int64 count) except NULL
cdef bint fill_table(double *table, int64 count, double value, ThreadPool pool, int32 worker) noexcept nogil
cdef bint sweep_table(
    Selection selection, double *distances, double *measures, int64 lanes, ThreadPool pool, int32 worker
) noexcept nogil
cdef void sweep_one(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_lanes(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_narrow(Arcs arcs, int64 begin, int64 end, double *distances) noexcept nogil
cdef void sweep_with_measures(
    Arcs arcs, int64 begin, int64 end, double *distances, double *measures, int64 lanes
) noexcept nogil
