cimport cython

cdef double now() noexcept nogil

@cython.final
cdef class Job:
    cdef readonly long long max_memory, used, peak, max_count
    cdef readonly int threads
    cdef public bint is_lent, is_abandoned  # to a Relay's thread, and by its caller
    cdef bint over_limit
    cdef object progress
    cdef str phase
    cdef double done, total, started, last_report
    cdef long long countdown

    cdef bint charge(self, long long size) noexcept nogil
    cdef void refund(self, long long size) noexcept nogil
    cdef int fail_allocation(self) except -1 nogil
    cdef int check_count(self, long long count, const char *things) except -1 nogil
    cdef int require(self, double size) except -1 nogil
    cpdef int begin(self, str phase, double total) except -1
    cpdef int check(self) except -1
    cdef int poll(self) except -1 nogil
    cdef bint report_is_due(self) noexcept nogil
    cpdef int report(self) except -1

    cdef inline int tick(self, long long work) except -1 nogil:
        """Every loop that grows with the input calls this, with a rough count of its steps."""
        self.countdown -= work
        return self.poll() if self.countdown <= 0 else 0

    cdef inline int advance(self, long long steps) except -1 nogil:
        self.done += steps
        return self.tick(steps)
