# The records of matching. Lengths are in metres, or in the lines' own unit.

from pg_contraction.engine.geometry.records cimport XY
from pg_contraction.engine.runtime cimport int32, int64

cdef struct Observation:  # some fixes in a row that lie close together
    XY at  # their mean
    double accuracy
    double travelled  # along straight lines through all observations of the trace so far
    double spread  # by which the route from the last one is usually longer than such a line
    int32 first, end  # of its fixes
    int32 stretch  # where it is matched; NONE for an outlier, and OFF_ROAD without candidates
    double offset  # along that stretch's way

cdef struct Candidate:  # a spot on a way at which an observation may have been
    double offset, length  # along the way, and of the whole way
    double squared  # its distance from the observation
    int32 way

cdef struct Label:  # how a search has come to the end of a way
    double cost, length
    int32 way, node
    int32 parent  # NONE for the way on which it began
    int32 u_turns

cdef enum:  # how one state follows another
    BEGUN  # it follows none
    SKIPPED  # its observation is an outlier, and it stays where the other is
    ALONG  # the same way
    TURNED  # round, in the middle of the street
    NEAR  # by a search along the roads
    FAR  # by a search in the hierarchy

cdef struct State:  # a candidate, and the likeliest way to have come there
    double score  # the negative logarithm of its likelihood
    double offset
    double bound  # of the search that has found it
    int32 way, node
    int32 before  # the state that it follows, or NONE
    int32 observation  # that it lies at, which for a skipped one is an earlier one
    int32 link
    int32 skips  # the outliers in a row that end with it

cdef struct Stretch:  # a way along a matched route, or a part of one
    double low, high, length  # along the way, and of the whole way
    double start  # along the route
    int32 way
    int32 turn  # onto it; NONE if there is none to pay
    int32 piece

cdef struct Placed:  # a fix on its route
    double along  # the route; at last the share of its stretch's way
    double distance
    int32 stretch  # NONE if it is not matched

cdef struct Block:  # fixes in a row that are put at one spot
    double along  # their mean
    int32 first, size

cdef enum:
    MOST_CANDIDATES = 48
    SEARCHED_ACCURACIES = 5  # how far from a fix its road may be
    MOST_OUTLIERS = 3  # in a row
    OFF_ROAD = -2
