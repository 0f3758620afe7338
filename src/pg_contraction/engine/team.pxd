cimport cython
from pg_contraction.engine.memory cimport Kernel
from pg_contraction.engine.system cimport pthread_cond_t, pthread_mutex_t, pthread_t

cdef class Task(Kernel):
    cdef void work(self, int worker, long long begin, long long end) noexcept nogil

@cython.final
cdef class Team(Kernel):
    cdef readonly int size
    cdef int started
    cdef pthread_t *threads
    cdef pthread_mutex_t lock
    cdef pthread_cond_t wake
    cdef object error
    cdef void *task
    cdef long long count, chunk
    cdef bint is_open, is_closing
    cdef long long halted
    cdef char keeps_busy_counters_off_this_cache_line[64]
    cdef long long generation, next_index, busy, numbered

    cdef int run(self, Task task, long long count, long long chunk) except -1 nogil
    cdef void drain(self, int worker) noexcept nogil
    cdef void serve(self) noexcept nogil
    cdef void announce(self, bint is_closing) noexcept nogil
    cdef bint must_stop(self, int worker, long long work) noexcept nogil
    cdef void report(self) noexcept nogil
    cdef void halt(self) noexcept nogil
    cdef int raise_failure(self) except -1

cdef void *thread_main(void *team) noexcept nogil
