cimport cython
from pg_contraction.engine.graph.road_graph cimport Moves, RoadGraph
from pg_contraction.engine.searches.points cimport Points
from pg_contraction.engine.searches.records cimport Point, Seed
from pg_contraction.engine.runtime cimport NONE, Array, Kernel, find_id, int32, int64
from pg_contraction.engine.stored.search_graph cimport SearchGraph

@cython.final
cdef class Locator(Kernel):
    cdef SearchGraph graph
    cdef RoadGraph road
    cdef Points points  # or None
    cdef Moves moves

    cdef Point *point_named(self, int64 name) noexcept nogil
    cdef int32 location_among_points(self, int64 name) noexcept nogil
    cdef int32 anchor(self, int32 location, int32 which) noexcept nogil
    cdef Seed along_one_edge(self, int32 start, int32 end) noexcept nogil
    cdef Seed along_way(self, int32 start, int32 end, int32 way) noexcept nogil
    cdef Seed between_states(self, int32 start, int32 leaving, int32 end, int32 arriving) noexcept nogil

    cdef int32 find_locations(self, int64 *names, int64 count, int32 *locations) except -1 nogil
    cdef bint are_all_vertices(self, int64 *names, int64 count) noexcept nogil

    cdef inline int32 location_of(self, int64 name) noexcept nogil:
        if self.points is None:
            return find_id(self.road.ids, self.road.vertex_count, name)
        return self.location_among_points(name)

@cython.final
cdef class Endpoints(Kernel):
    cdef Locator locator
    cdef int32 side
    cdef int32 state  # under turn rules, the one in which routes pass the endpoints; NONE for any
    cdef int64 count, seed_count
    cdef int64 *ids
    cdef int32 *locations
    cdef int64 *bounds
    cdef Seed *seeds
    cdef Array location_memory, bound_memory, seed_memory
    cdef bint are_nodes

    cdef int32 locate(self, int64 *ids, int64 count) except -1 nogil
    cdef int32 locate_position(self, int32 position) except -1 nogil
    cdef int32 locate_before(self, int32 way) except -1 nogil
    cdef int32 begin_unnamed(self) except -1 nogil
    cdef int32 add_seeds(self, int32 location) except -1 nogil
    cdef int32 add(self, int32 node, int32 way, double share, int32 turn) except -1 nogil

    cdef inline int64 count_of(self, int64 index) noexcept nogil:
        if self.are_nodes:
            return self.locations[index] != NONE
        return self.bounds[index + 1] - self.bounds[index]

    cdef inline Seed seed(self, int64 index, int64 number) noexcept nogil:
        cdef Seed seed
        if not self.are_nodes:
            return self.seeds[self.bounds[index] + number]
        seed.cost = seed.share = 0
        seed.position = self.locator.graph.positions[self.locations[index]]
        seed.way = NONE
        return seed

    cdef inline double measure(self, Seed seed) noexcept nogil:
        return seed.share * self.locator.road.measure(seed.way)

cdef Seed no_route() noexcept nogil
