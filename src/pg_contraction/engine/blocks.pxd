cdef bint is_mapped(long long size) noexcept nogil
cdef void *advised(void *mapping, long long size) noexcept nogil
cdef void *new_block(long long size) noexcept nogil
cdef void *grow_block(void *block, long long size, long long new_size) noexcept nogil
cdef void free_block(void *block, long long size) noexcept nogil
