from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY, Foot, Segment
from pg_contraction.engine.geometry.segment_tree cimport TreeSearch
from pg_contraction.engine.graph.road_graph cimport RoadGraph
from pg_contraction.engine.matching.records cimport MOST_CANDIDATES, Candidate
from pg_contraction.engine.runtime cimport Kernel, int32, int64

cdef enum:
    MOST_SPOTS = 24  # each gives up to two candidates
    KEPT_LENGTHS = 4096

cdef struct NearSpot:
    Foot foot
    Segment segment

cdef class NearSpots(TreeSearch):
    cdef RoadGraph road
    cdef NearSpot *spots
    cdef int64 count

    cdef int64 add_to(self, NearSpot *spots, int64 count, XY at, double radius) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil
    cdef bint is_nearest_of_its_run(self, Segment segment, Foot foot) noexcept nogil

cdef class Candidates(Kernel):
    cdef RoadGraph road
    cdef Lines lines
    cdef NearSpots mainland, islands
    cdef NearSpot spots[MOST_SPOTS]
    cdef Candidate items[MOST_CANDIDATES]
    cdef int64 count
    cdef int32 *measured_edges  # plus one
    cdef double *lengths

    cdef int32 find(self, XY at, double radius) except -1 nogil
    cdef double length_of(self, int32 way) noexcept nogil
    cdef double cost_along(self, int32 way, double length) noexcept nogil
