# The records of edge loads.

from pg_contraction.engine.runtime cimport int32, int64

cdef struct Addend:  # a load on its way to a sum
    int64 key  # of that sum; for trips that have no route, -1 minus the number of their pair
    double load

cdef struct Branch:  # how an upward search came to one of its nodes
    double load  # that has yet to go down to the seeds
    int32 parent  # its index among the search's nodes; NONE at a seed
    int32 link  # the arc from there, or the number of that seed

cdef struct Chunk:  # where a worker has put the addends of some groups of trips
    int64 begin, end
    int32 worker

cdef struct Delay:  # a way whose cost grows with its load
    double capacity, alpha, beta
    int32 way

cdef struct Unrouted:  # the trips that have no route
    double trips, largest
    int64 pairs, largest_pair
