from pg_contraction.engine.customizable.skeleton cimport Skeleton
from pg_contraction.engine.runtime cimport int32

cdef enum:
    SMALL_CELL = 64
    MOST_MEMBERS = 192  # a cell's nodes and those around it
    WORDS = 3  # in a set of members
    CELL_WORDS = 192

cdef void order_by_degree(
    Skeleton skeleton, int32 *nodes, int32 count, int32 *indices
) noexcept nogil
