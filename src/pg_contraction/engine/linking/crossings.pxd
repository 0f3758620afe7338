from pg_contraction.engine.geometry.intersections cimport Intersections
from pg_contraction.engine.geometry.records cimport XY, Segment
from pg_contraction.engine.linking.cuts cimport Cuts
from pg_contraction.engine.runtime cimport int32

cdef class Crossings(Intersections):
    cdef Cuts cuts

    cdef int32 meet(self, XY at, Segment one, double along, Segment other, double other_along) except -1 nogil
    cdef int32 cut(self, XY at, Segment segment, double along) except -1 nogil
