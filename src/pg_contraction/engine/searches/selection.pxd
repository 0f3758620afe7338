cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.runtime cimport Kernel, count_bits, int32, int64, uint64
from pg_contraction.engine.stored.records cimport Arcs
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class Selection(Kernel):
    cdef Arcs arcs
    cdef int64 count, arc_count
    cdef bint is_whole
    cdef uint64 *members
    cdef int32 *before
    cdef int32 *positions
    cdef int32 *arc_numbers  # in the whole hierarchy; NULL unless they are kept

    cdef int32 mark_above(self, SearchGraph graph, Endpoints ends) except -1 nogil
    cdef int32 copy_arcs(self, Arcs *whole, int64 words) except -1 nogil

    cdef inline int64 local(self, int64 position) noexcept nogil:
        """A position's number in the selection, or `count` if it is not in it."""
        if self.is_whole:
            return position
        cdef uint64 bit = (<uint64>1) << (position & 63)
        cdef uint64 word = self.members[position >> 6]
        return self.before[position >> 6] + count_bits(word & (bit - 1)) if word & bit else self.count

    cdef inline int32 position_of(self, int64 node) noexcept nogil:
        return node if self.is_whole else self.positions[node]

    cdef inline int64 whole_arc(self, int64 arc) noexcept nogil:
        return arc if self.is_whole else self.arc_numbers[arc]
