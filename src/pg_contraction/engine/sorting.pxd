from pg_contraction.engine.memory cimport Buffer

cdef int sort_ids(long long *ids, int *companions, long long count, Buffer scratch) except -1 nogil
cdef long long drop_repeats(long long *ids, long long count) noexcept nogil
cdef void insertion_sort(long long *ids, int *companions, long long count) noexcept nogil
cdef long long find_id(long long *ids, long long count, long long wanted) noexcept nogil
