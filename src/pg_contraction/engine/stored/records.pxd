# The records inside stored arrays.

from pg_contraction.engine.runtime cimport int64, uint32

cdef struct Halves:
    uint32 lower  # the arc from the middle to the shortcut's lower end
    uint32 upper  # the same for the upper end, plus SHORTCUT_BIT

cdef union Content:
    double cost
    Halves halves
    int64 bits  # negative for a shortcut, since SHORTCUT_BIT is the cost's sign

cdef struct Detail:
    int64 id  # of the edge, or of a shortcut's middle vertex
    Content content

cdef enum:
    HALF_MASK = 0x7FFFFFFF
