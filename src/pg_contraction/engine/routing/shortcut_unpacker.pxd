cimport cython
from pg_contraction.engine.routing.records cimport Pending, Step
from pg_contraction.engine.routing.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Array, Buffer, Kernel, int32, int64, uint32
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class ShortcutUnpacker(Kernel):
    cdef UpwardSearch search
    cdef SearchGraph index
    cdef Buffer loop_memory, scratch
    cdef Array stack_memory, step_memory
    cdef Pending *stack
    cdef Step *steps
    cdef int64 depth, count

    cdef int32 unpack(self, int64 end_id) except -1 nogil
    cdef int32 trace(self, int32 side) except -1 nogil
    cdef int32 push(self, uint32 arc, bint upward, int64 node) except -1 nogil
    cdef int32 add_step(self, int64 node, int64 edge, double cost) except -1 nogil
    cdef int32 cut_loops(self) except -1 nogil
