# The records of flaws.

from pg_contraction.engine.geometry.records cimport XY, Segment
from pg_contraction.engine.runtime cimport int32, int64

cdef enum:  # in the order of KINDS
    ISLAND, NO_WAY_IN, NO_WAY_OUT, GAP, TORN, DUPLICATE, SOUND

cdef enum:  # which ways a flood takes
    OPEN_WAYS, CLOSED_EDGES_TOO, EITHER_DIRECTION

cdef struct Found:  # a flaw
    XY across[2]  # the ends of the line across a gap or a torn vertex
    double distance  # NaN if its kind has none
    int64 first, count  # of its edges, in the list of all flaws' edges
    int32 kind

cdef struct Near:  # the spot of an edge that is nearest to a dead end
    double squared, along
    Segment segment
