from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.runtime cimport Column, Task, ThreadPool, int32, int64

cdef class Customization(Task):
    cdef ChordalGraph graph
    cdef ThreadPool pool
    cdef Column ranges
    cdef double *scratch
    cdef int64 scratch_size
    cdef bint is_top

    cdef int32 share_out(self, int32 threads) except -1
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int64 customize(self, int32 position, double *scratch) noexcept nogil
    cdef void relax_with_measures(self, int32 to_lower, int32 end, double *scratch) noexcept nogil
