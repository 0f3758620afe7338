cimport cython
from pg_contraction.engine.runtime cimport Column, Kernel, View, int32, int64
from pg_contraction.engine.searches.grouped_ids cimport GroupedIds

@cython.final
cdef class Trips(Kernel):
    cdef int32 side  # OUT if they are grouped by start, and IN if by end
    cdef Column near_ids, far_ids
    cdef int64 count
    cdef int32 *bounds  # NULL for a product
    cdef int32 *far_numbers
    cdef double *amounts

    cdef int32 add_up(self, GroupedIds near, GroupedIds far, double *given) except -1

    cdef inline int64 first_of(self, int64 group) noexcept nogil:
        return group * self.far_ids.count if self.bounds == NULL else self.bounds[group]

    cdef inline int64 far_of(self, int64 group, int64 pair) noexcept nogil:
        """The index of a pair's other id among `far_ids`."""
        return pair - self.first_of(group) if self.bounds == NULL else self.far_numbers[pair]

    cdef inline double amount(self, int64 group, int64 pair) noexcept nogil:
        """Zero from an id to itself."""
        if self.near_ids.int64s()[group] == self.far_ids.int64s()[self.far_of(group, pair)]:
            return 0
        return 1 if self.bounds == NULL else self.amounts[pair]

cdef int32 check_amounts(View sources, View targets, View amounts, Kernel owner) except -1
