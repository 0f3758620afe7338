from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.runtime cimport Task, ThreadPool, int32, int64

# best[0] = min(best[0], a + c) and best[1] = min(best[1], b + d), which no compiler makes one step
cdef extern from * nogil:
    """
    #ifdef __SSE2__
    #include <emmintrin.h>
    #endif
    static inline void relax_pair(double *best, double a, double b, double c, double d) {
    #ifdef __SSE2__
        __m128d sums = _mm_add_pd(_mm_set_pd(b, a), _mm_set_pd(d, c));
        _mm_storeu_pd(best, _mm_min_pd(sums, _mm_loadu_pd(best)));
    #else
        best[0] = a + c < best[0] ? a + c : best[0];
        best[1] = b + d < best[1] ? b + d : best[1];
    #endif
    }
    """
    void relax_pair(double *best, double a, double b, double c, double d)

cdef class Customization(Task):
    cdef ChordalGraph graph
    cdef ThreadPool pool
    cdef double *scratch
    cdef int64 scratch_size, range_size

    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 finish_top(self) except -1 nogil
    cdef void take_moves(self, int64 begin, int64 end) noexcept nogil
    cdef int64 take_triangles(self, int64 position, double *scratch) noexcept nogil
    cdef void relax_with_measures(self, int32 to_lower, int32 end, double *scratch) noexcept nogil
