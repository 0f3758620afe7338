"""A route as steps along input edges, from and to points, and past them."""

from cython import NULL, address, bint, cast, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    first_at_least,
    growing,
    int32,
    int64,
    uint64,
)
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import OnePair, PairSearch
from cython.cimports.pg_contraction.engine.searches.records import FIRST_POINT, Point, Step
from cython.cimports.pg_contraction.engine.searches.shortcut_unpacker import ShortcutUnpacker


class PathFinder(Kernel):
    def __init__(self, search: PairSearch, locator: Locator, has_details: bint) -> None:
        Kernel.__init__(self, locator.job)
        self.pair = OnePair(search, locator)
        self.locator = locator
        self.unpacker = ShortcutUnpacker(locator.graph, self.job)
        self.has_details = has_details and locator.points is not None
        self.step_memory = growing(self.job, address(self.steps), sizeof(Step))
        self.count = 0

    def find(self, start: int64, end: int64) -> bint:
        """Fills `steps`, whose last stands at the end with edge -1. False if there is no route."""
        self.count = 0
        if start == end:
            return False
        self.pair.find(start, end, self.job)
        if self.pair.search.cost == INFINITY:
            return False
        self.add_found()
        if self.count == 0:  # two names for one vertex, at least one of them a point's
            point = self.locator.point_named(start)
            point = self.locator.point_named(end) if point == NULL else point
            self.add_step(start, self.locator.road.edge_ids[point.named], 0, NONE)
        self.steps[0].node = start
        self.add_step(end, -1, 0, NONE)
        return True

    def add_found(self) -> int32:
        """Adds the steps of the route that the pair's last search has found."""
        origin, target = (
            self.point_at(self.pair.starts.locations[0]),
            self.point_at(self.pair.ends.locations[0]),
        )
        if self.pair.search.meeting[OUT] != NONE:
            self.unpacker.unpack(self.pair)
            self.walk(self.unpacker.first.way, self.unpacker.first.cost, origin, NULL)
            self.walk_legs()
            self.walk(self.unpacker.last.way, self.unpacker.last.cost, NULL, target)
        else:
            self.walk(self.pair.search.direct.way, self.pair.search.cost, origin, target)
        return 0

    def walk_legs(self) -> int32:
        legs, count = self.unpacker.legs, self.unpacker.count
        if self.has_details:
            for index in range(count):
                self.walk(legs[index].way, legs[index].cost, NULL, NULL)
            return 0
        # With no call in the loop, the processor fetches many ids at once.
        self.step_memory.hold(self.count + count)
        for index in range(count):
            step, way = self.steps + self.count + index, legs[index].way
            step.node = self.locator.road.ids[self.locator.road.tail(way)]
            step.edge, step.cost, step.way = (
                self.locator.road.edge_ids[way >> 1],
                legs[index].cost,
                way,
            )
        self.count += count
        return self.job.tick(count)

    def walk(self, way: int32, cost: double, start: pointer[Point], end: pointer[Point]) -> int32:
        """Adds the steps along a way, between points or its vertices.

        A turn's cost goes to the first step.
        """
        if way == NONE:
            return 0
        edge_id = self.locator.road.edge_ids[way >> 1]
        first = self.count
        self.add_step(self.locator.road.ids[self.locator.road.tail(way)], edge_id, cost, way)
        if not self.has_details:
            return 0
        low: double = 0 if start == NULL else self.locator.points.offset(start, way)
        high: double = 1 if end == NULL else self.locator.points.offset(end, way)
        street = self.locator.road.street(way >> 1)
        begin = first_at_least(self.locator.points.edges, 0, self.locator.points.count, street)
        stop = first_at_least(
            self.locator.points.edges, begin, self.locator.points.count, street + 1
        )
        whole, at = self.locator.road.cost(way), low
        turn_cost: double = (
            max(0.0, cost - (high - low) * whole) if self.locator.road.has_turns else 0
        )
        for number in range(stop - begin):
            point = (
                self.locator.points.points
                + self.locator.points.by_edge[
                    begin + number if way == 2 * street else stop - 1 - number
                ]
            )
            offset = self.locator.points.offset(point, way)
            is_passed: bint = (
                low <= offset <= high and 0 < point.fraction < 1 and point != start and point != end
            )
            if is_passed and self.locator.points.lies_on(point, way):
                self.steps[self.count - 1].cost = (offset - at) * whole + (
                    turn_cost if self.count - 1 == first else 0
                )
                self.add_step(0 - cast(uint64, point.pid), edge_id, (high - offset) * whole, way)
                at = offset
        return 0

    def add_step(self, node: int64, edge: int64, cost: double, way: int32) -> int32:
        self.step_memory.hold(self.count + 1)
        step = self.steps + self.count
        step.node, step.edge, step.cost, step.way = node, edge, cost, way
        self.count += 1
        return self.job.tick(1)

    def point_at(self, location: int32) -> pointer[Point]:
        return self.locator.points.points + (FIRST_POINT - location) if location < NONE else NULL
