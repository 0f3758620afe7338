cimport cython
from pg_contraction.engine.climber cimport Climber
from pg_contraction.engine.index cimport Index
from pg_contraction.engine.memory cimport Buffer, Kernel
from pg_contraction.engine.records cimport Pending, Step

@cython.final
cdef class Unpacker(Kernel):
    cdef Climber climber
    cdef Index index
    cdef Buffer stack_memory, step_memory, loop_memory, scratch
    cdef Pending *stack
    cdef Step *steps
    cdef long long depth, count

    cdef int unpack(self, long long end_id) except -1 nogil
    cdef int trace(self, int side) except -1 nogil
    cdef int push(self, unsigned int arc, bint upward, long long node) except -1 nogil
    cdef int add_step(self, long long node, long long edge, double cost) except -1 nogil
    cdef int cut_loops(self) except -1 nogil
