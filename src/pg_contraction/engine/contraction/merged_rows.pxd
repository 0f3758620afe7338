from pg_contraction.engine.contraction.chains cimport Chains
from pg_contraction.engine.contraction.edge_rows cimport EdgeRows
from pg_contraction.engine.runtime cimport int32

cdef class MergedRows(EdgeRows):
    cdef Chains chains

    cdef int32 write_input(self, int32 row) except -1 nogil
    cdef int32 write_new(self, int32 index) except -1 nogil
