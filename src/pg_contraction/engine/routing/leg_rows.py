"""A route through some stops, as one row for each leg with its totals, its edges and its line."""

from cython import NULL, bint, declare, double
from cython.cimports.libc.math import NAN
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    BATCH_VALUES,
    NONE,
    Rows,
    column_of,
    int32,
    int64,
    prefetch,
)
from cython.cimports.pg_contraction.engine.searches.passages import Passages
from cython.cimports.pg_contraction.engine.searches.path_finder import PathFinder

from pg_contraction.engine.routing.query import Query
from pg_contraction.errors import Error
from pg_contraction.rows import RouteLeg
from pg_contraction.shared.notices import NO_RULES_HINT

ROW_BYTES = declare(double, 80)


class RouteLines(Rows):
    """The base of results whose rows are routes, each with its totals, its edges and its line."""

    def __init__(self, query: Query, row_type: type) -> None:
        finder = PathFinder(query.router.search, query.locator(), has_details=False)
        Rows.__init__(self, finder.job, row_type)
        self.finder, self.locator, self.road = finder, finder.locator, finder.locator.road
        self.pen = Pen(query.router.lines, self.columns["line"])
        self.totals = self.columns["agg_cost"]
        self.measures = self.columns["agg_measure"]
        self.edges = self.columns["edges"]
        self.bytes_written = 0.0

    def has_room(self) -> bint:
        return (
            self.totals.count < BATCH_ROWS
            and self.edges.values.count < BATCH_VALUES
            and self.pen.page.used < BATCH_BYTES
        )

    def end_batch(self) -> bint:
        """Counts the batch against the memory limit, and returns whether it has rows."""
        self.bytes_written += (
            ROW_BYTES * self.totals.count + 8 * self.edges.values.count + self.pen.page.used
        )
        self.job.require(self.bytes_written)
        return self.totals.count > 0

    def low_of(self, index: int64, start: int32) -> double:
        """Returns the share of its way at which a step begins, in a route from a location."""
        if index > 0 or start > NONE:
            return 0
        return self.locator.points.offset(self.finder.point_at(start), self.finder.steps[0].way)

    def high_of(self, index: int64, count: int64, end: int32) -> double:
        """Returns the share at which one of `count` steps ends, in a route to a location."""
        if index + 1 < count or end > NONE:
            return 1
        return self.locator.points.offset(self.finder.point_at(end), self.finder.steps[index].way)

    def put_route(self, count: int64, start: int32, end: int32, cost: double) -> int32:
        """Writes the finder's first `count` steps. A route that stays where it is has none."""
        steps = self.finder.steps
        measure: double = 0
        for index in range(0 if self.pen.lines is None else count):
            prefetch(self.pen.lines.points + self.pen.lines.bounds[steps[index].way >> 1])
        self.pen.begin()
        for index in range(count):
            way = steps[index].way
            low, high = self.low_of(index, start), self.high_of(index, count, end)
            if low < high:
                measure += (high - low) * self.road.measure(way)
                self.edges.values.put(steps[index].edge)
                self.pen.follow(way, low, high)
            self.job.tick(1)
        if self.pen.lines is not None and self.pen.count == 0:
            self.put_dot(start)
        self.pen.end()
        self.edges.end_list()
        self.totals.put_float(cost)
        return self.measures.put_float(NAN if self.road.measures == NULL else measure)

    def put_dot(self, location: int32) -> int32:
        point = self.finder.point_at(location)
        if point != NULL:
            return self.pen.follow(2 * point.edge, point.fraction, point.fraction)
        if self.road.way_bounds[location] < self.road.way_bounds[location + 1]:
            self.pen.follow(self.road.ways[self.road.way_bounds[location]], 0, 0)
        return 0


class LegRows(RouteLines):
    """Gives rows of `RouteLeg`."""

    def __init__(self, query: Query, stops: object, *, keep_direction: bint) -> None:
        if keep_direction and not query.router.stored.has_turns:
            raise Error(
                "keep_direction needs a hierarchy with turn rules",
                "55000",
                hint=f"Create it with restrictions. {NO_RULES_HINT}",
            )
        RouteLines.__init__(self, query, RouteLeg)
        self.stops = column_of(self.job, stops)
        self.job.check_count(self.stops.count, b"stops")
        self.job.begin("routing", self.stops.count)
        self.passages = Passages(self.finder.pair, self.stops) if keep_direction else None
        self.numbers = self.columns["leg"]
        self.leg = self.first_missing = 0

    def fill(self) -> bint:
        while self.leg + 1 < self.stops.count and self.has_room():
            self.leg += 1
            self.job.advance(1)
            start, end = self.stops.int64s()[self.leg - 1], self.stops.int64s()[self.leg]
            first, last = self.locator.location_of(start), self.locator.location_of(end)
            if first != NONE and first == last:
                self.numbers.put(self.leg)
                self.put_route(0, first, last, 0)
            elif first != NONE and self.find(start, end):
                self.numbers.put(self.leg)
                self.put_route(self.finder.count - 1, first, last, self.finder.pair.search.cost)
            elif self.first_missing == 0 and first != NONE and last != NONE:
                self.first_missing = self.leg
        return self.end_batch()

    def missing_route(self) -> tuple[int, int] | None:
        """Returns the ids of the first leg so far that has no route, though both are known."""
        if self.first_missing == 0:
            return None
        return self.stops.int64s()[self.first_missing - 1], self.stops.int64s()[self.first_missing]

    def find(self, start: int64, end: int64) -> bint:
        if self.passages is not None:
            self.finder.pair.starts.state = self.passages.chosen[self.leg - 1]
            self.finder.pair.ends.state = self.passages.chosen[self.leg]
            if self.finder.pair.ends.state == NONE:
                return False
        return self.finder.find(start, end)
