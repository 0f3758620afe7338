# The records of questions and of routes.

from pg_contraction.engine.runtime cimport int32, int64

cdef struct Seed:  # where a search starts: a position, and the step between it and the query's end
    double cost
    double share  # of the way that the step covers
    int32 position
    int32 way  # NONE if there is no step

cdef struct Point:
    int64 pid
    double fraction
    double rest  # 1 - fraction; whichever of the two was given is exact
    int32 edge  # that stands for its street, along which the fraction runs; NONE if it did not snap
    int32 named  # the same, or its opposite
    int32 ways  # bit 0 if it lies on the way from the source, and bit 1 if on the way back

cdef struct Leg:  # a way along a route, or a part of one
    double cost
    int32 way

cdef struct Step:
    int64 node
    int64 edge
    double cost
    int32 way  # NONE if it leads nowhere

cdef struct Passage:  # a state in which a route passes a stop
    double cost  # since the route last started afresh
    int64 before  # the passage of the stop before, or NONE
    int32 state

cdef struct Entry:  # where a search around roots gets onto a way, or off it if it runs backward
    double cost
    double offset  # along the way
    int32 way
    int32 root

cdef struct Piece:  # an arc along a route that is being unpacked
    int32 arc
    int32 side
    int32 way  # NONE for a shortcut
    int32 next  # along the route; a shortcut's halves follow it

cdef struct Reached:  # a node of a bounded Dijkstra search
    double distance
    double step  # the cost of its last way
    int32 node
    int32 way
    int32 depth
    int32 root

cdef enum:
    FIRST_POINT = -2  # a location is a vertex, NONE, or FIRST_POINT minus the index of a point
    LANES = 8  # the searches that one sweep serves
    NODES_AT_A_TIME = 16384  # of a sweep, between two looks at whether it must stop
