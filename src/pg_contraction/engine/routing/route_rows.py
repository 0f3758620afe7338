"""Costs and paths as rows. An unknown vertex, an unreachable end or start = end gives none."""

from typing import Any

from cython import NULL, address, bint, cast, gil, p_double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.routing.pairs import Pairs
from cython.cimports.pg_contraction.engine.runtime import BATCH_ROWS, NONE, Rows, int32, int64
from cython.cimports.pg_contraction.engine.searches.bulk_costs import Costs
from cython.cimports.pg_contraction.engine.searches.path_finder import PathFinder

from pg_contraction.engine.routing.query import Query
from pg_contraction.engine.routing.totals import find_totals, search_costs
from pg_contraction.rows import Cost, Measure, PathStep, ViaStep

PATH_ROW_BYTES = 56


class CostRows(Rows):
    """Gives rows of `Cost`, or with `has_measure` rows of `Measure`."""

    def __init__(self, query: Query, pairs: Pairs, *, has_measure: bint = False) -> None:
        found: Costs = search_costs(
            query,
            pairs.starts.view(),
            pairs.ends.view(),
            is_product=pairs.is_product and pairs.count != 1,
            has_measure=has_measure,
            in_blocks=True,
        )
        Rows.__init__(self, pairs.job, Cost if found.measures == NULL else Measure)
        self.pairs = pairs
        self.found = found
        self.starts = self.columns["start_vid"]
        self.ends = self.columns["end_vid"]
        self.totals = self.columns["agg_cost"]
        self.measures = self.columns.get("agg_measure")
        self.job.begin("returning rows", pairs.count)

    def fill(self) -> bint:
        while self.cursor.taken < self.pairs.count and self.totals.count < BATCH_ROWS:
            if self.cursor.taken == self.found.first_held + self.found.held_count:
                with gil:
                    self.found.hold_next()
            held = self.found.first_held + self.found.held_count
            count = min(held, self.pairs.count) - self.cursor.taken
            self.put_pairs(min(count, BATCH_ROWS - self.totals.count))
        return self.totals.count > 0

    def put_pairs(self, count: int64) -> int32:
        """Adds the rows of the next pairs, whose costs are held."""
        first = self.cursor.taken - self.found.first_held
        starts, ends = self.starts.extend(count), self.ends.extend(count)
        totals, found = cast(p_double, self.totals.extend(count)), self.found.costs
        kept: int64 = 0
        for cell in range(first, first + count):
            self.pairs.take_next(address(self.cursor))
            start, end = self.cursor.start, self.cursor.end
            if found[cell] < INFINITY and start != end:
                starts[kept], ends[kept], totals[kept] = start, end, found[cell]
                kept += 1
                if self.measures is not None:
                    self.measures.put_float(self.found.measures[cell])
        self.starts.count = self.ends.count = self.totals.count = self.totals.count - count + kept
        return self.job.advance(count)


class PathRows(Rows):
    """Gives rows of `PathStep`. With `last_leg`, the pairs are one route's legs, as `ViaStep`."""

    def __init__(
        self, query: Query, pairs: Pairs, *, details: bint = False, last_leg: int64 = -1
    ) -> None:
        Rows.__init__(self, pairs.job, PathStep if last_leg == NONE else ViaStep)
        self.finder = PathFinder(query.router.search, query.locator(), details)
        self.pairs = pairs
        self.numbers = self.columns["seq"]
        self.step_numbers = self.columns["path_seq"]
        self.starts = self.columns["start_vid"]
        self.ends = self.columns["end_vid"]
        self.nodes = self.columns["node"]
        self.edges = self.columns["edge"]
        self.costs = self.columns["cost"]
        self.totals = self.columns["agg_cost"]
        self.last_leg = last_leg
        if last_leg != NONE:
            self.legs, self.route_totals = self.columns["path_id"], self.columns["route_agg_cost"]
        self.next_step = self.rows_written = 0
        self.total = self.earlier_legs = 0.0
        self.row_bytes = PATH_ROW_BYTES
        self.job.begin("routing", pairs.count)

    def fill(self) -> bint:
        while self.totals.count < BATCH_ROWS:
            if self.next_step == self.finder.count and not self.find_next_path():
                break
            self.put_steps(min(self.finder.count - self.next_step, BATCH_ROWS - self.totals.count))
        return self.totals.count > 0

    def put_steps(self, count: int64) -> int32:
        steps, total = self.finder.steps + self.next_step, self.total
        start, end = self.finder.steps[0].node, self.finder.steps[self.finder.count - 1].node
        numbers, step_numbers = self.numbers.extend(count), self.step_numbers.extend(count)
        starts, ends = self.starts.extend(count), self.ends.extend(count)
        nodes, edges = self.nodes.extend(count), self.edges.extend(count)
        costs = cast(p_double, self.costs.extend(count))
        totals = cast(p_double, self.totals.extend(count))
        for row in range(count):
            numbers[row], step_numbers[row] = self.rows_written + row + 1, self.next_step + row + 1
            starts[row], ends[row] = start, end
            nodes[row], edges[row] = steps[row].node, steps[row].edge
            costs[row], totals[row] = steps[row].cost, total
            total += steps[row].cost
        self.total = total
        self.next_step += count
        self.rows_written += count
        for row in range(0 if self.last_leg == NONE else count):
            self.legs.put(self.cursor.taken)
            self.route_totals.put_float(self.earlier_legs + totals[row])
        if self.cursor.taken - 1 == self.last_leg and self.next_step == self.finder.count:
            edges[count - 1] = -2
        return 0

    def find_next_path(self) -> bint:
        self.earlier_legs += self.total
        self.total = 0.0
        while self.cursor.taken < self.pairs.count:
            self.pairs.take_next(address(self.cursor))
            self.next_step = 0
            self.job.advance(1)
            if self.finder.find(self.cursor.start, self.cursor.end):
                self.job.check_count(self.rows_written + self.finder.count, b"rows")
                self.job.require(self.row_bytes * (self.rows_written + self.finder.count))
                return True
        return False


def via_rows(query: Query, stops: Any, *, strict: bint) -> PathRows:
    """Returns the rows of one route through the stops, which are int64."""
    ids = memoryview(stops).cast("B").cast("q")
    costs = find_totals(query, ids[:-1], ids[1:], is_product=False).costs.cast("d")
    last = len(costs) - 1
    while last >= 0 and (costs[last] == INFINITY or ids[last] == ids[last + 1]):
        last -= 1
    count = 0 if strict and INFINITY in costs else last + 1
    legs = Pairs(query.job, ids[:count], ids[1:], is_product=False, keeps_order=True)
    return PathRows(query, legs, last_leg=max(last, 0))
