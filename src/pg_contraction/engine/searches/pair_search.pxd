cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.records cimport Seed
from pg_contraction.engine.searches.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Job, Kernel, int32, int64

@cython.final
cdef class PairSearch(Kernel):
    cdef UpwardSearch forward, backward
    cdef int64 meeting[2]
    cdef Seed direct
    cdef double cost, measure

    cdef bint run(
        self, Endpoints starts, int64 start, Endpoints ends, int64 end, bint keeps_start
    ) noexcept nogil
    cdef bint add_measure(self, Endpoints starts, int64 start, Endpoints ends, int64 end) noexcept nogil

@cython.final
cdef class OnePair(Kernel):
    cdef readonly PairSearch search
    cdef Endpoints starts, ends
    cdef int64 ids[2]

    cdef int32 find(self, int64 start, int64 end, Job job) except -1 nogil
    cdef int32 run(self, Job job) except -1 nogil
    cpdef double cost(self, int64 start, int64 end, Job job) except -1
