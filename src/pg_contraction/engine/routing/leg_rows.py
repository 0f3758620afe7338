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


class LegRows(Rows):
    """Gives rows of `RouteLeg`."""

    def __init__(self, query: Query, stops: object, *, keep_direction: bint) -> None:
        if keep_direction and not query.router.stored.has_turns:
            raise Error(
                "keep_direction needs a hierarchy with turn rules",
                "55000",
                hint=f"Create it with restrictions. {NO_RULES_HINT}",
            )
        finder = PathFinder(query.router.search, query.locator(), has_details=False)
        job = finder.job
        Rows.__init__(self, job, RouteLeg)
        self.finder, self.locator, self.road = finder, finder.locator, finder.locator.road
        self.stops = column_of(job, stops)
        job.check_count(self.stops.count, b"stops")
        job.begin("routing", self.stops.count)
        self.passages = Passages(finder.pair, self.stops) if keep_direction else None
        self.pen = Pen(query.router.lines, self.columns["line"])
        self.numbers = self.columns["leg"]
        self.totals = self.columns["agg_cost"]
        self.measures = self.columns["agg_measure"]
        self.edges = self.columns["edges"]
        self.leg, self.first_missing, self.bytes_written = 0, 0, 0.0

    def fill(self) -> bint:
        while (
            self.leg + 1 < self.stops.count
            and self.numbers.count < BATCH_ROWS
            and self.edges.values.count < BATCH_VALUES
            and self.pen.page.used < BATCH_BYTES
        ):
            self.leg += 1
            self.job.advance(1)
            start, end = self.stops.int64s()[self.leg - 1], self.stops.int64s()[self.leg]
            first, last = self.locator.location_of(start), self.locator.location_of(end)
            self.finder.count = 0
            if first != NONE and (first == last or self.find(start, end)):
                self.put_leg(first, last)
            elif self.first_missing == 0 and first != NONE and last != NONE:
                self.first_missing = self.leg
        self.bytes_written += (
            ROW_BYTES * self.numbers.count + 8 * self.edges.values.count + self.pen.page.used
        )
        self.job.require(self.bytes_written)
        return self.numbers.count > 0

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

    def put_leg(self, start: int32, end: int32) -> int32:
        """Writes a leg's row from the finder's steps. A leg that stays where it is has no steps."""
        steps, last = self.finder.steps, self.finder.count - 2
        origin, target = self.finder.point_at(start), self.finder.point_at(end)
        measure: double = 0
        for index in range(0 if self.pen.lines is None else last + 1):
            prefetch(self.pen.lines.points + self.pen.lines.bounds[steps[index].way >> 1])
        self.pen.begin()
        for index in range(last + 1):
            way = steps[index].way
            low: double = 0
            high: double = 1
            if index == 0 and origin != NULL:
                low = self.locator.points.offset(origin, way)
            if index == last and target != NULL:
                high = self.locator.points.offset(target, way)
            if low < high:
                measure += (high - low) * self.road.measure(way)
                self.edges.values.put(steps[index].edge)
                self.pen.follow(way, low, high)
            self.job.tick(1)
        if self.pen.lines is not None and self.pen.count == 0:
            self.put_dot(start)
        self.pen.end()
        self.edges.end_list()
        self.numbers.put(self.leg)
        self.totals.put_float(self.finder.pair.search.cost if self.finder.count else 0)
        return self.measures.put_float(NAN if self.road.measures == NULL else measure)

    def put_dot(self, location: int32) -> int32:
        point = self.finder.point_at(location)
        if point != NULL:
            return self.pen.follow(2 * point.edge, point.fraction, point.fraction)
        if self.road.way_bounds[location] < self.road.way_bounds[location + 1]:
            self.pen.follow(self.road.ways[self.road.way_bounds[location]], 0, 0)
        return 0
