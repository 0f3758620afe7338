# The records of a route while it is unpacked.

from pg_contraction.engine.runtime cimport int64, uint32

cdef struct Step:
    int64 node
    int64 edge
    double cost

cdef struct Pending:
    int64 node  # where the walk stands when it takes this arc
    uint32 arc
    bint upward
