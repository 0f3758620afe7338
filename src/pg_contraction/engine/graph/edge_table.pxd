cimport cython
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.runtime cimport Kernel, int32

@cython.final
cdef class Numbering(Kernel):
    cdef int32 *nodes
    cdef int32 *ways
    cdef char *stubs

cdef int32 add_closed_ends(Graph graph, Numbering numbering, int32 *ends) except -1 nogil
