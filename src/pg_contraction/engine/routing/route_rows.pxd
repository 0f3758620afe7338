from pg_contraction.engine.searches.bulk_costs cimport Costs
from pg_contraction.engine.routing.pairs cimport Cursor, Pairs
from pg_contraction.engine.searches.path_finder cimport PathFinder
from pg_contraction.engine.runtime cimport Column, Rows, int32, int64

cdef class CostRows(Rows):
    cdef Pairs pairs
    cdef Cursor cursor
    cdef Costs found
    cdef Column starts, ends, totals, measures

    cdef bint fill(self) except -1 nogil
    cdef int32 put_pairs(self, int64 count) except -1 nogil

cdef class PathRows(Rows):
    cdef PathFinder finder
    cdef Pairs pairs
    cdef Cursor cursor
    cdef Column numbers, legs, step_numbers, starts, ends, nodes, edges, costs, totals, route_totals
    cdef int64 next_step, rows_written, last_leg
    cdef double total, earlier_legs, row_bytes

    cdef bint fill(self) except -1 nogil
    cdef int32 put_steps(self, int64 count) except -1 nogil
    cdef bint find_next_path(self) except -1 nogil
