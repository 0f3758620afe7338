cdef char *write_int(char *text, long long value) noexcept nogil
cdef char *write_float(char *text, double value) noexcept nogil
