"""A cheapest route and its alternatives, as one row for each."""

from cython import bint, declare, double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.alternatives.via_nodes import ViaNodes
from cython.cimports.pg_contraction.engine.alternatives.via_route import ViaRoute
from cython.cimports.pg_contraction.engine.routing.leg_rows import RouteLines
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    View,
    find_id,
    int32,
    int64,
)

from pg_contraction.engine.routing import Query
from pg_contraction.engine.stored import require_all_edges
from pg_contraction.errors import InputError
from pg_contraction.rows import Alternative

# Each part of an alternative that costs up to this share of the first route is a cheapest route.
LOCAL_SHARE = declare(double, 0.1)
TRIES_FOR_EACH_ROUTE = declare(int64, 12)
FEWEST_VERTICES = declare(int64, 200)


class AlternativeRows(RouteLines):
    """Gives rows of `Alternative`, for the two ids in `stops`."""

    def __init__(
        self, query: Query, stops: object, k: int, max_stretch: double, max_overlap: double
    ) -> None:
        require_all_edges(query.router.stored.has_all_edges, "that alternatives take")
        _check(k, max_stretch, max_overlap)
        ids = View(stops, 8)
        if ids.count != 2:
            raise InputError(
                f"Alternatives need a start and an end, but there are {ids.count} stops"
            )
        RouteLines.__init__(self, query, Alternative)
        self.ranks = self.columns["rank"]
        self.overlaps = self.columns["overlap"]
        self.k, self.max_stretch, self.max_overlap = min(k, 1 << 30), max_stretch, max_overlap
        self.route = ViaRoute(self.finder, ids.int64s()[0], ids.int64s()[1])
        self.start = self.locator.location_of(ids.int64s()[0])
        self.end = self.locator.location_of(ids.int64s()[1])
        self.candidates, self.used_ways = Column(self.job), Column(self.job)
        self.scratch, self.rank, self.next_candidate = Buffer(self.job), 0, 0
        self.job.begin("routing", 0)
        self.least_cost = 0 if self.start == self.end != NONE else INFINITY
        if self.start != self.end and self.route.find(NONE):
            self.least_cost = self.route.cost
        if self.k > 1 and 0 < self.least_cost < INFINITY:
            self.list_candidates()

    def list_candidates(self) -> int32:
        vertices, positions, steps = Column(self.job), Column(self.job), self.finder.steps
        vertices.put(self.road.tail(steps[0].way))
        for index in range(self.finder.count):
            vertices.put(self.road.head(steps[index].way))
            if index > 0:
                positions.put(self.route.joints[index].position)
        self.add_neighbours(vertices)
        for index in range(vertices.count):
            vertices.int64s()[index] = self.road.ids[vertices.int64s()[index]]
        self.candidates = ViaNodes(
            self.finder.pair.search,
            vertices,
            positions,
            self.max_stretch * self.least_cost,
            self.max_overlap * self.least_cost,
            TRIES_FOR_EACH_ROUTE * self.k,
        ).positions
        return 0

    def add_neighbours(self, vertices: Column) -> int32:
        """Adds rings of vertices around a short route, whose detours may lie wholly below it."""
        before: int64 = 0
        vertices.sort_from(0, self.scratch)
        while before < vertices.count < FEWEST_VERTICES:
            before = vertices.count
            for index in range(before):
                vertex = vertices.int64s()[index]
                for slot in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
                    vertices.put(self.road.head(self.road.ways[slot]))
                    self.job.tick(1)
            vertices.sort_from(0, self.scratch)
        return 0

    def missing_route(self) -> tuple[int, int] | None:
        """Returns the two ids if they have no route, though both are known."""
        if self.least_cost < INFINITY or NONE in (self.start, self.end):
            return None
        return self.route.ids[0], self.route.ids[1]

    def fill(self) -> bint:
        if self.rank == 0 and self.least_cost < INFINITY:
            self.accept(self.least_cost, 0)
        while (
            self.rank < self.k and self.next_candidate < self.candidates.count and self.has_room()
        ):
            self.next_candidate += 1
            self.try_via(self.candidates.int64s()[self.next_candidate - 1])
        return self.end_batch()

    def try_via(self, position: int32) -> int32:
        """Accepts the route through a node, if it keeps all the rules."""
        if not self.route.find(position) or self.route.cost > self.max_stretch * self.least_cost:
            return 0
        overlap = self.shared_cost() / self.least_cost
        if (
            overlap <= self.max_overlap
            and self.route.is_locally_cheapest(LOCAL_SHARE * self.least_cost)
            and not self.route.has_needless_loop()
        ):
            self.accept(max(self.route.cost, self.least_cost), overlap)
        return 0

    def shared_cost(self) -> double:
        """Returns the cost of the route's edges that earlier ones have, or infinity if that is all.

        An edge counts in either direction, except that two routes may leave a point each its way.
        """
        used, count = self.used_ways.int64s(), self.used_ways.count
        shared: double = 0
        is_new: bint = False
        for index in range(self.finder.count):
            way = self.finder.steps[index].way
            share = self.high_of(index, self.finder.count, self.end) - self.low_of(
                index, self.start
            )
            is_used: bint = find_id(used, count, way) != NONE
            if is_used or (share == 1 and find_id(used, count, way ^ 1) != NONE):
                shared += share * self.road.cost(way)
            else:
                is_new = True
        return shared if is_new else INFINITY

    def accept(self, cost: double, overlap: double) -> int32:
        self.rank += 1
        self.ranks.put(self.rank)
        self.overlaps.put_float(overlap)
        for index in range(self.finder.count):
            self.used_ways.put(self.finder.steps[index].way)
        self.used_ways.sort_from(0, self.scratch)
        return self.put_route(self.finder.count, self.start, self.end, cost)


def _check(k: int, max_stretch: float, max_overlap: float) -> None:
    if k < 1:
        raise InputError(f"k must be at least 1, but is {k}")
    if not max_stretch >= 1:
        raise InputError(f"max_stretch must be at least 1, but is {max_stretch}")
    if not 0 <= max_overlap <= 1:
        raise InputError(f"max_overlap must be from 0 to 1, but is {max_overlap}")
