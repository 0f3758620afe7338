cimport cython
from pg_contraction.engine.runtime.memory cimport Kernel
from pg_contraction.engine.runtime.numbers cimport int32, int64
from pg_contraction.engine.runtime.system cimport pthread_cond_t, pthread_mutex_t, pthread_t

cdef class Task(Kernel):
    cdef void work(self, int32 worker, int64 begin, int64 end) noexcept nogil

@cython.final
cdef class ThreadPool(Kernel):
    cdef readonly int32 size
    cdef int32 started
    cdef pthread_t *threads
    cdef pthread_mutex_t lock
    cdef pthread_cond_t wake
    cdef object error
    cdef void *task
    cdef int64 count, chunk
    cdef bint is_open, is_closing
    cdef int64 halted
    cdef char keeps_busy_counters_off_this_cache_line[64]
    cdef int64 generation, next_index, busy, numbered

    cdef int32 run(self, Task task, int64 count, int64 chunk) except -1 nogil
    cdef void drain(self, int32 worker) noexcept nogil
    cdef void serve(self) noexcept nogil
    cdef void announce(self, bint is_closing) noexcept nogil
    cdef bint must_stop(self, int32 worker, int64 work) noexcept nogil
    cdef void report(self) noexcept nogil
    cdef void halt(self) noexcept nogil
    cdef int32 raise_failure(self) except -1

cdef void *thread_main(void *pool) noexcept nogil
