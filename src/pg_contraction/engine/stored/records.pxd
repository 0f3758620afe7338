# The records of a search graph.

from pg_contraction.engine.runtime cimport int32, int64, uint32

cdef struct Halves:  # what an arc of a plain hierarchy stands for
    uint32 lower  # a shortcut's arc from its middle to its lower end; else the way that leads up
    uint32 upper  # the same arc for the upper end, plus one; zero for no shortcut

cdef struct Arcs:  # one side's arcs: those of position p are begin[stride * p] to end[stride * p]
    int32 *begin
    int32 *end
    int64 stride
    int32 *heads
    double *costs
    double *measures
