cimport cython
from pg_contraction.engine.loads.records cimport Addend, Branch
from pg_contraction.engine.loads.sums cimport LoadSums
from pg_contraction.engine.loads.trips cimport Trips
from pg_contraction.engine.runtime cimport Array, Kernel, ThreadPool, int32, int64
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.pair_search cimport PairSearch
from pg_contraction.engine.searches.records cimport Seed
from pg_contraction.engine.searches.selection cimport Selection
from pg_contraction.engine.searches.upward_search cimport UpwardSearch

@cython.final
cdef class TripRouter(Kernel):
    cdef Trips trips
    cdef LoadSums sums
    cdef ThreadPool pool
    cdef int32 worker
    cdef Endpoints near, far, starts, ends
    cdef PairSearch search
    cdef UpwardSearch near_search
    cdef Array addend_memory, branch_memory
    cdef Addend *addends
    cdef int64 count
    cdef Branch *branches
    cdef int32 *entries  # by position: its index among a search's nodes, if it is there
    cdef Selection selection  # None if each pair gets a search
    cdef Array table_memory, chosen_memory
    cdef int64 lanes
    cdef double *table
    cdef double *node_loads
    cdef bint breaks_ties  # which takes time, and matters only where some edges cost nothing
    cdef int32 *chosen  # then, by node: its arc towards the peak, or NONE

    cdef int32 use_sweeps(self, Selection selection, int64 lanes, bint breaks_ties) except -1
    cdef void route_pairs(self, int64 group) noexcept nogil
    cdef void route_by_sweep(self, int64 begin, int64 end) noexcept nogil
    cdef double load_far_ends(self, int64 group, double *lane) noexcept nogil
    cdef void pass_up(self, double *lane) noexcept nogil
    cdef inline int32 entry_of(self, UpwardSearch search, int64 position) noexcept nogil
    cdef bint is_peak(self, int64 node, double *lane) noexcept nogil
    cdef int32 tight_arc(self, int64 node, double *lane, int32 after) noexcept nogil
    cdef void choose_arcs(self, double *lane) noexcept nogil
    cdef bint stays_lower(self, int64 one, int64 other) noexcept nogil
    cdef bint prepare_branches(self, UpwardSearch search) noexcept nogil
    cdef void pass_down(self, UpwardSearch search, Endpoints ends, int64 index, int64 top) noexcept nogil
    cdef Seed direct(self, int64 group, int64 column) noexcept nogil
    cdef void add_seed(self, Seed seed, double load) noexcept nogil
    cdef void add(self, int64 key, double load) noexcept nogil
