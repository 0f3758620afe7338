from pg_contraction.engine.runtime cimport int64, uint32

cdef struct Detail:
    int64 id  # of the edge, or of a shortcut's middle vertex
    uint32 lower  # these two are a shortcut's halves, or an edge's cost
    uint32 upper  # its highest bit, a cost's sign, marks a shortcut
