cimport cython
from pg_contraction.engine.runtime.numbers cimport int32, int64

cdef double now() noexcept nogil
cpdef void trim_heap() noexcept nogil

@cython.final
cdef class Job:
    cdef readonly int64 max_memory, used, peak, max_count
    cdef readonly int32 threads
    cdef public bint is_lent, is_abandoned  # to another thread, and by its caller
    cdef bint over_limit
    cdef Job parent  # that is charged in its place, or None
    cdef object progress
    cdef str phase
    cdef double done, total, started, last_report
    cdef int64 countdown

    cdef bint charge(self, int64 size) noexcept nogil
    cdef void refund(self, int64 size) noexcept nogil
    cdef int32 fail_allocation(self) except -1 nogil
    cdef int32 fail_count(self, const char *things) except -1 nogil
    cdef int32 require(self, double size) except -1 nogil
    cpdef int32 begin(self, str phase, double total) except -1
    cpdef int32 check(self) except -1
    cdef int32 poll(self) except -1 nogil
    cdef bint report_is_due(self) noexcept nogil
    cpdef int32 report(self) except -1

    cdef inline int32 check_count(self, int64 count, const char *things) except -1 nogil:
        return self.fail_count(things) if count > self.max_count else 0

    cdef inline int32 tick(self, int64 work) except -1 nogil:
        """Every loop that grows with the input calls this, with a rough count of its steps."""
        self.countdown -= work
        return self.poll() if self.countdown <= 0 else 0

    cdef inline int32 advance(self, int64 steps) except -1 nogil:
        self.done += steps
        return self.tick(steps)
