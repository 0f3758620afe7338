"""Turns the ids in a question into seeds, so that no search knows of points or of turn rules."""

from cython import NULL, address, bint, cast, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcmp
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Job,
    Kernel,
    View,
    find_id,
    growing,
    int32,
    int64,
    uint64,
)
from cython.cimports.pg_contraction.engine.searches.points import Points
from cython.cimports.pg_contraction.engine.searches.records import FIRST_POINT, Point, Seed
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


def no_route() -> Seed:
    seed = declare(Seed)
    seed.cost, seed.share, seed.position, seed.way = INFINITY, 0, NONE, NONE
    return seed


class Locator(Kernel):
    def __init__(self, graph: SearchGraph, points: Points | None, job: Job) -> None:
        Kernel.__init__(self, job)
        self.graph = graph
        self.road = graph.road
        self.points = points
        self.moves = Moves(graph.road, job)

    def point_named(self, name: int64) -> pointer[Point]:
        if self.points is None:
            return NULL
        index = find_id(self.points.pids, self.points.count, 0 - cast(uint64, name))
        return NULL if index == NONE else self.points.points + index

    def location_among_points(self, name: int64) -> int32:
        """Returns the location of an id that may name a point.

        A point at an end of its edge is that vertex.
        """
        point = self.point_named(name)
        if point == NULL:
            return find_id(self.road.ids, self.road.vertex_count, name)
        if point.ways == 0:
            return NONE
        if 0 < point.fraction < 1:
            return FIRST_POINT - (point - self.points.points)
        return self.road.tail(2 * point.edge + (1 if point.fraction == 1 else 0))

    def anchor(self, location: int32, which: int32) -> int32:
        """Returns one of a point's two vertices, or a vertex as its own first. Otherwise NONE."""
        if location >= NONE:
            return NONE if which else location
        return self.road.tail(2 * self.points.points[FIRST_POINT - location].edge + which)

    def along_one_edge(self, start: int32, end: int32) -> Seed:
        """Returns the route between two locations that passes no node, which no search can find."""
        best = no_route()
        if NONE != start == end:
            best.cost = 0
        if end > FIRST_POINT or start in (NONE, end):
            return best
        target = self.points.points + (FIRST_POINT - end)
        if start > NONE or self.points.points[FIRST_POINT - start].edge == target.edge:
            for is_back in range(2):
                found = self.along_way(start, end, self.points.way_of(target, is_back))
                if found.cost < best.cost:
                    best = found
        return best

    def along_way(self, start: int32, end: int32, way: int32) -> Seed:
        """Returns the route along one way to `end`, which is a point."""
        found, target = no_route(), self.points.points + (FIRST_POINT - end)
        share: double = -1
        if start > NONE and self.road.tail(way) == start:
            share = self.points.offset(target, way)
        elif start < NONE and self.points.lies_on(self.points.points + (FIRST_POINT - start), way):
            origin = self.points.points + (FIRST_POINT - start)
            share = target.fraction - origin.fraction
            share = share if way == 2 * target.edge else 0 - share
            # One spot, named along each of two opposites, differs by the rounding of 1 - x.
            if target.named != origin.named and fabs(share) < 1e-15:
                share = 0
        if share >= 0 and self.points.lies_on(target, way):
            found.cost, found.share, found.way = share * self.road.cost(way), share, way
        return found

    def between_states(self, start: int32, leaving: int32, end: int32, arriving: int32) -> Seed:
        """Does what `along_one_edge` does, to an end in a given state, from a start in one or in
        NONE.

        The state stays the same along an edge, and a route with no history has that of its way.
        """
        way = self.road.last_way(arriving)
        fits: bint = arriving == way if leaving == NONE else arriving == leaving and start < NONE
        return self.along_way(start, end, way) if fits and end < NONE != start else no_route()

    def find_locations(
        self, names: pointer[int64], count: int64, locations: pointer[int32]
    ) -> int32:
        if self.are_all_vertices(names, count):
            for index in range(count):
                locations[index] = index
            return self.job.tick(count)
        for index in range(count):
            locations[index] = self.location_of(names[index])
            self.job.tick(1)
        return 0

    def are_all_vertices(self, names: pointer[int64], count: int64) -> bint:
        """Returns whether the ids are all vertices in their order.

        A question about every vertex has them in order, and needs no search for each.
        """
        if self.points is not None or count != self.road.vertex_count or count == 0:
            return False
        return memcmp(names, self.road.ids, 8 * count) == 0

    def unknown(self, ids: object) -> list[int]:
        """Returns the indices of the ids that name neither a vertex nor a point."""
        given, found = View(ids, 8), []
        for index in range(
            0 if self.are_all_vertices(given.int64s(), given.count) else given.count
        ):
            name = given.int64s()[index]
            if self.location_of(name) == NONE and self.point_named(name) == NULL:
                found.append(index)
            self.job.tick(1)
        return found

    def unknown_negative_id(self, ids: object) -> int | None:
        """Returns the first negative id in an int64 buffer that names nothing, or None."""
        given = View(ids, 8)
        for index in range(given.count):
            name = given.int64s()[index]
            if name < 0 and self.location_of(name) == NONE and self.point_named(name) == NULL:
                return name
            self.job.tick(1)
        return None


class Endpoints(Kernel):
    """The starts (side OUT) or the ends (side IN) of a question."""

    def __init__(self, locator: Locator, side: int32) -> None:
        Kernel.__init__(self, locator.job)
        self.locator = locator
        self.side, self.state = side, NONE
        self.location_memory = growing(self.job, address(self.locations), 4)
        self.bound_memory = growing(self.job, address(self.bounds), 8)
        self.seed_memory = growing(self.job, address(self.seeds), sizeof(Seed))
        self.count = self.seed_count = 0

    def locate(self, ids: pointer[int64], count: int64) -> int32:
        """Replaces the list. The caller keeps `ids` alive."""
        self.job.check_count(count, b"starts or ends")
        self.ids, self.count, self.seed_count = ids, count, 0
        # A million plain vertices need no lists of seeds.
        self.are_nodes = self.locator.points is None and not self.locator.road.has_turns
        self.location_memory.hold(count)
        self.bound_memory.hold(0 if self.are_nodes else count + 1)
        self.locator.find_locations(ids, count, self.locations)
        for index in range(0 if self.are_nodes else count):
            self.bounds[index] = self.seed_count
            self.add_seeds(self.locations[index])
            self.bounds[index + 1] = self.seed_count
            self.job.tick(1)
        return 0

    def locate_position(self, position: int32) -> int32:
        """Replaces the list by one endpoint, which is a node of the hierarchy."""
        self.begin_unnamed()
        self.seed_memory.hold(1)
        self.seeds[0] = no_route()
        self.seeds[0].cost, self.seeds[0].position = 0, position
        self.bounds[1] = self.seed_count = 1
        return 0

    def locate_before(self, way: int32) -> int32:
        """Replaces the list by one end, at which a route has just turned onto a way."""
        self.begin_unnamed()
        self.locator.moves.onto(way)
        for index in range(self.locator.moves.count):
            move = self.locator.moves.items[index]
            self.add(move.node, NONE, 0, move.turn)
        self.bounds[1] = self.seed_count
        return 0

    def begin_unnamed(self) -> int32:
        """Begins a list of one endpoint that has seeds, but neither an id nor a location."""
        self.location_memory.hold(1)
        self.bound_memory.hold(2)
        self.ids, self.count, self.are_nodes = NULL, 1, False
        self.locations[0], self.bounds[0], self.seed_count = NONE, 0, 0
        return 0

    def add_seeds(self, location: int32) -> int32:
        if location > NONE and self.state != NONE:
            self.add(self.state, NONE, 0, NONE)
        elif location > NONE:
            self.locator.moves.at_vertex(self.side, location)
            for index in range(self.locator.moves.count):
                move = self.locator.moves.items[index]
                self.add(move.node, move.way, 1, NONE)
        elif location < NONE:
            point = self.locator.points.points + (FIRST_POINT - location)
            for is_back in range(2):
                way = self.locator.points.way_of(point, is_back)
                offset = self.locator.points.offset(point, way)
                if not self.locator.points.lies_on(point, way):
                    continue
                if self.state != NONE and self.locator.road.last_way(self.state) != way:
                    continue
                if self.side == OUT:
                    node: int32 = way if self.state == NONE else self.state
                    if not self.locator.road.has_turns:
                        node = self.locator.road.head(way)
                    self.add(node, way, point.fraction if is_back else point.rest, NONE)
                    continue
                self.locator.moves.onto(way)
                for index in range(self.locator.moves.count):
                    move = self.locator.moves.items[index]
                    if self.state == NONE or self.state == self.locator.road.turn_heads[move.turn]:
                        self.add(move.node, way, offset, move.turn)
        return 0

    def add(self, node: int32, way: int32, share: double, turn: int32) -> int32:
        self.seed_memory.hold(self.seed_count + 1)
        seed = self.seeds + self.seed_count
        seed.position, seed.way, seed.share = self.locator.graph.positions[node], way, share
        seed.cost = self.locator.road.step_cost(way, share, turn)
        self.seed_count += seed.cost < INFINITY
        return 0
