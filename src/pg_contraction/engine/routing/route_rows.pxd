from pg_contraction.engine.routing.many_to_many cimport ManyToMany
from pg_contraction.engine.routing.pairs cimport Pairs
from pg_contraction.engine.routing.shortcut_unpacker cimport ShortcutUnpacker
from pg_contraction.engine.routing.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Column, Rows, int64

cdef class CostRows(Rows):
    cdef UpwardSearch search
    cdef Pairs pairs
    cdef ManyToMany buckets
    cdef Column starts, ends, totals
    cdef int64 next_pair

    cdef bint fill(self) except -1 nogil

cdef class PathRows(Rows):
    cdef UpwardSearch search
    cdef Pairs pairs
    cdef ShortcutUnpacker unpacker
    cdef Column numbers, step_numbers, starts, ends, nodes, edges, costs, totals
    cdef int64 next_pair, next_step, rows_written
    cdef double total

    cdef bint fill(self) except -1 nogil
    cdef bint find_next_path(self) except -1 nogil
