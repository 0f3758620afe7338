cimport cython
from pg_contraction.engine.customizable.skeleton cimport Skeleton
from pg_contraction.engine.runtime cimport Kernel, Sections, int32

@cython.final
cdef class Elimination(Kernel):
    cdef Skeleton skeleton
    cdef int32 count
    cdef int32 *positions
    cdef int32 *nodes
    cdef int32 *parents
    cdef int32 *marks
    cdef int32 *bounds
    cdef int32 *heads

    cdef int32 grow_tree(self, int32 *ranks) except -1 nogil
    cdef int32 number_in_postorder(self, int32 *sizes) except -1 nogil
    cdef int32 renumber_tree(self, int32 *scratch) except -1 nogil
    cdef int32 find_arcs(self, int32 upper) except -1 nogil
    cdef int32 add_arcs(self, Sections sections) except -1
    cdef int32 add_lower_lists(self, Sections sections, int32 arc_count) except -1
    cdef int32 add_inputs(self, Sections sections) except -1
