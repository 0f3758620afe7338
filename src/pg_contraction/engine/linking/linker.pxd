from pg_contraction.engine.geometry.line_list cimport LineList
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.linking.cuts cimport Cuts
from pg_contraction.engine.linking.selection cimport Selection
from pg_contraction.engine.runtime cimport Column, Rows, View, int32, int64

cdef class LinkedRows(Rows):
    cdef LineList given
    cdef View given_ids
    cdef Lines lines
    cdef Cuts cuts
    cdef Selection selection
    cdef Pen pen
    cdef int32 *vertices  # by the root of a junction: its number, or zero until it has appeared
    cdef double *positions  # by coordinate: how far along its row it lies
    cdef double *totals  # by row
    cdef int64 next_cut, edge_count, vertex_count
    cdef Column ids, line_ids, sources, targets, from_fractions, to_fractions, lengths

    cdef int32 take_levels(self, View levels) except -1
    cdef int32 split(self, bint at_crossings) except -1
    cdef int32 measure(self) except -1 nogil
    cdef bint fill(self) except -1 nogil
    cdef int32 put_edge(self, int32 start, int32 end) except -1 nogil
    cdef double position(self, int32 cut) noexcept nogil
    cdef int32 vertex(self, int32 cut) noexcept nogil
