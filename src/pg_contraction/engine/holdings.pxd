cimport cython
from pg_contraction.engine.columns cimport Column, Lists
from pg_contraction.engine.link_graph cimport LinkGraph
from pg_contraction.engine.memory cimport Buffer, Kernel

@cython.final
cdef class Holdings(Kernel):
    cdef LinkGraph graph
    cdef Column stack
    cdef Buffer scratch
    cdef long long *seen
    cdef long long stamp, listed
    cdef bint with_vertices, is_sized

    cdef int of_vertex(self, int vertex, Lists lists) except -1 nogil
    cdef int of_shortcut(self, int shortcut, Lists lists) except -1 nogil
    cdef int finish(self, long long start, Lists lists) except -1 nogil
    cdef long gather(self, long long holder, Column ids) except -1 nogil
    cdef int open(self, long long holder) except -1 nogil
    cdef int visit_shortcuts(self, int first) except -1 nogil
    cdef int visit(self, long long holder) except -1 nogil
    cdef int check_size(self) except -1 nogil
