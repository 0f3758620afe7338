from pg_contraction.engine.columns cimport Column, Lists, Rows
from pg_contraction.engine.graph cimport Graph
from pg_contraction.engine.holdings cimport Holdings
from pg_contraction.engine.link_graph cimport LinkGraph
from pg_contraction.engine.records cimport Edge

cdef class EdgeRows(Rows):
    cdef Graph graph
    cdef LinkGraph linked
    cdef Holdings holdings
    cdef Column ids, sources, targets, costs, reverse_costs, is_new, stack
    cdef Lists contracted, paths
    cdef long long next_item, item_count, last_id
    cdef char *taken

    cdef int plan_ids(self) except -1
    cdef long long new_id(self) noexcept nogil
    cdef bint fill(self) except -1 nogil
    cdef int put_edge(self, Edge *edge, bint is_new) except -1 nogil
    cdef int write_shortcut(self, int index) except -1 nogil
    cdef int write_path(self, int index) except -1 nogil
