from pg_contraction.engine.customizable.chordal_graph cimport ChordalGraph
from pg_contraction.engine.runtime cimport Task, ThreadPool, int32, int64

cdef struct Best:  # by side, the cheapest move or lower triangle of an arc so far
    double costs[2]
    double origins[2]  # as in ChordalGraph.origins, plus ORIGIN_OFFSET

# Offers a + c to side 0 and b + d to side 1, which no compiler makes one step. An offer replaces an
# origin by taking the maximum, so the origins must be positive and come in ascending order.
cdef extern from * nogil:
    """
    #ifdef __SSE2__
    #include <emmintrin.h>
    #endif
    static inline void relax_pair(
        double *costs, double *origins, double a, double b, double c, double d, double origin
    ) {
    #ifdef __SSE2__
        __m128d sums = _mm_add_pd(_mm_set_pd(b, a), _mm_set_pd(d, c)), best = _mm_loadu_pd(costs);
        __m128d offers = _mm_and_pd(_mm_cmplt_pd(sums, best), _mm_set1_pd(origin));
        _mm_storeu_pd(costs, _mm_min_pd(sums, best));
        _mm_storeu_pd(origins, _mm_max_pd(offers, _mm_loadu_pd(origins)));
    #else
        if (a + c < costs[0]) costs[0] = a + c, origins[0] = origin;
        if (b + d < costs[1]) costs[1] = b + d, origins[1] = origin;
    #endif
    }
    """
    void relax_pair(
        double *costs, double *origins, double a, double b, double c, double d, double origin
    )

cdef class Customization(Task):
    cdef ChordalGraph graph
    cdef ThreadPool pool
    cdef Best *scratch
    cdef double *measure_scratch
    cdef int64 scratch_size, range_size

    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 finish_top(self) except -1 nogil
    cdef void take_moves(self, int64 begin, int64 end) noexcept nogil
    cdef int64 take_triangles(self, int64 position, int32 worker) noexcept nogil
    cdef void relax_with_measures(self, int32 to_lower, int32 end, Best *bests, double *measures) noexcept nogil
