cimport cython
from pg_contraction.engine.searches.locator cimport Endpoints
from pg_contraction.engine.searches.pair_search cimport OnePair
from pg_contraction.engine.searches.records cimport Leg, Piece, Seed
from pg_contraction.engine.searches.upward_search cimport UpwardSearch
from pg_contraction.engine.runtime cimport Array, Buffer, Kernel, int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class ShortcutUnpacker(Kernel):
    cdef SearchGraph graph
    cdef Array piece_memory, leg_memory
    cdef Buffer loop_memory, scratch
    cdef Piece *pieces
    cdef Leg *legs
    cdef int64 piece_count, most_pieces, count
    cdef Seed first, last

    cdef int32 unpack(self, OnePair pair) except -1 nogil
    cdef double list_legs(self) except -1 nogil
    cdef int32 trace(
        self, UpwardSearch search, int64 peak, Endpoints ends, Seed *seed
    ) except -1 nogil
    cdef inline int32 split(self, int32 index) except -1 nogil
    cdef inline int32 make_room(self, int64 more) except -1 nogil
    cdef int32 refuse(self, int64 count) except -1 nogil
    cdef inline void push(self, int32 arc, int32 side, int32 after) noexcept nogil
    cdef int32 cut_loops(self) except -1 nogil
