cimport cython
from pg_contraction.engine.contraction.link_graph cimport LinkGraph
from pg_contraction.engine.runtime cimport Buffer, Column, Kernel, Lists, int32, int64, uint32

@cython.final
cdef class ContractedVertices(Kernel):
    cdef LinkGraph graph
    cdef Column stack
    cdef Buffer scratch
    cdef uint32 *seen
    cdef uint32 stamp
    cdef int64 listed
    cdef bint with_vertices, is_sized

    cdef int32 of_vertex(self, int32 vertex, Lists lists) except -1 nogil
    cdef int32 of_shortcut(self, int32 shortcut, Lists lists) except -1 nogil
    cdef int32 finish(self, int64 start, Lists lists) except -1 nogil
    cdef int32 gather(self, int64 holder, Column ids) except -1 nogil
    cdef int32 open(self, int64 holder) except -1 nogil
    cdef int32 visit_shortcuts(self, int32 first) except -1 nogil
    cdef int32 visit(self, int64 holder) except -1 nogil
    cdef int32 check_size(self) except -1 nogil
