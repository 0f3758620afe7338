from pg_contraction.engine.geometry.cutter cimport Cuts
from pg_contraction.engine.geometry.line_list cimport LineList
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.pen cimport Pen
from pg_contraction.engine.runtime cimport Buffer, Column, Rows, View, int32, int64

cdef class LinkedRows(Rows):
    cdef LineList given
    cdef View given_ids
    cdef Lines lines
    cdef Cuts cuts
    cdef Pen pen
    cdef Buffer junctions
    cdef int32 *vertices  # by the root of a junction: its number, or zero until it has appeared
    cdef double *positions  # by coordinate: how far along its row it lies
    cdef double *totals  # by row
    cdef double tolerance
    cdef int64 line, start, last, edge_count, vertex_count
    cdef Column ids, line_ids, sources, targets, from_fractions, to_fractions, lengths

    cdef int32 join_cuts(self) except -1
    cdef int32 measure(self) except -1 nogil
    cdef bint fill(self) except -1 nogil
    cdef int32 put_edge(self, int64 end) except -1 nogil
    cdef double position(self, int64 cut) noexcept nogil
    cdef bint is_sliver(self, int64 start, int64 end) noexcept nogil
    cdef int32 vertex(self, int64 cut) noexcept nogil
