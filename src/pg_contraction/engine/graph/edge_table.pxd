cimport cython
from pg_contraction.engine.graph.input_graph cimport Graph
from pg_contraction.engine.runtime cimport Kernel, Sections, View, int32

@cython.final
cdef class Numbering(Kernel):
    cdef int32 *nodes
    cdef int32 *ways

cdef int32 add_measures(Graph graph, Sections sections, View measures, int32 *rows) except -1
