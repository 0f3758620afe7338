from pg_contraction.engine.runtime cimport Column, Task, ThreadPool, int32, int64

cdef class Dissection(Task):
    cdef ThreadPool pool
    cdef list splitters
    cdef void **workers
    cdef Column cells
    cdef int32 *ranks
    cdef int32 *cell_ends
    cdef bint is_first_round

    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil
    cdef int32 collect_cells(self, int32 count) except -1 nogil
