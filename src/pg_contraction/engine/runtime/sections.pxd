cimport cython
from pg_contraction.engine.runtime.job cimport Job
from pg_contraction.engine.runtime.numbers cimport int32, int64

@cython.final
cdef class Sections:
    cdef readonly Job job
    cdef readonly dict arrays
    cdef list views

    cdef int32 add(self, str name, void *items, int64 count, int64 item_size) except -1
    cdef int32 cut(self, str name, int64 size) except -1
    cdef int64 bind(self, str name, void *items, int64 item_size) except *
