cimport cython
from pg_contraction.engine.geometry.lines cimport Lines
from pg_contraction.engine.geometry.records cimport XY, Box, Frame, Segment
from pg_contraction.engine.runtime cimport Job, Kernel, int32, int64

cdef enum:
    FAN_BITS = 3
    FAN = 8
    MOST_LEVELS = 12

@cython.final
cdef class SegmentTree:
    cdef Lines lines
    cdef Segment *segments
    cdef Box *boxes
    cdef int32 top
    cdef int64 box_count
    cdef int64 counts[MOST_LEVELS]
    cdef int64 starts[MOST_LEVELS]

    cdef int32 sort(self, Job job) except -1
    cdef int32 index_range(self, int64 begin, int64 end, int64 *keys, int32 *order, Job job) except -1 nogil
    cdef XY middle(self, int64 index) noexcept nogil
    cdef int32 fill_boxes(self, Job job) except -1 nogil
    cdef Box whole(self) noexcept nogil
    cdef Box box_of(self, int32 level, int64 index) noexcept nogil

cdef class TreeSearch(Kernel):
    cdef SegmentTree tree
    cdef Frame frame
    cdef double limit
    cdef int64 *taken  # by box; NULL unless the search takes segments out

    cdef int32 run(self, XY at) except -1 nogil
    cdef int32 descend(self, int32 level, int64 first) except -1 nogil
    cdef int32 meet(self, int64 index) except -1 nogil
    cdef void take_out(self, int64 index, int64 count) noexcept nogil

cdef SegmentTree add_tree(Lines lines, str name, char *groups, char wanted)
cdef Box around(Box one, Box other) noexcept nogil
