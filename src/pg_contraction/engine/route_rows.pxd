from pg_contraction.engine.buckets cimport Buckets
from pg_contraction.engine.climber cimport Climber
from pg_contraction.engine.columns cimport Column, Rows
from pg_contraction.engine.pairs cimport Pairs
from pg_contraction.engine.unpacker cimport Unpacker

cdef class CostRows(Rows):
    cdef Climber climber
    cdef Pairs pairs
    cdef Buckets buckets
    cdef Column starts, ends, totals
    cdef long long next_pair

    cdef bint fill(self) except -1 nogil

cdef class PathRows(Rows):
    cdef Climber climber
    cdef Pairs pairs
    cdef Unpacker unpacker
    cdef Column numbers, step_numbers, starts, ends, nodes, edges, costs, totals
    cdef long long next_pair, next_step, rows_written
    cdef double total

    cdef bint fill(self) except -1 nogil
    cdef bint find_next_path(self) except -1 nogil
