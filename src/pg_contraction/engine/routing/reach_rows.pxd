from pg_contraction.engine.searches.dijkstra cimport BoundedDijkstra
from pg_contraction.engine.searches.records cimport Reached
from pg_contraction.engine.runtime cimport Buffer, Column, Rows, int32, int64

cdef class ReachRows(Rows):
    cdef BoundedDijkstra search
    cdef Column roots, keys
    cdef Buffer order, scratch
    cdef bint equicost
    cdef Column numbers, depths, starts, predecessors, nodes, edges, costs, totals
    cdef int64 next_root, searched_roots, next_label, rows_written

    cdef bint fill(self) except -1 nogil
    cdef int32 search_on(self) except -1 nogil
    cdef int32 put_row(self, int64 root, Reached *label) except -1 nogil
