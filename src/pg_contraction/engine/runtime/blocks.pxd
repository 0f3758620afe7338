from pg_contraction.engine.runtime.numbers cimport int64

cdef bint is_mapped(int64 size) noexcept nogil
cdef void *advised(void *mapping, int64 size) noexcept nogil
cdef void *new_block(int64 size) noexcept nogil
cdef void *grow_block(void *block, int64 size, int64 new_size) noexcept nogil
cdef void free_block(void *block, int64 size) noexcept nogil
