"""Costs and paths as rows. An unknown vertex, an unreachable end or start = end gives none."""

from cython import NULL, address, bint, declare, double, gil
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.routing.bulk_costs import Costs
from cython.cimports.pg_contraction.engine.routing.pairs import Pairs
from cython.cimports.pg_contraction.engine.routing.path_finder import PathFinder
from cython.cimports.pg_contraction.engine.runtime import BATCH_ROWS, NONE, Rows, int64

from pg_contraction.rows import Cost, Measure, PathStep, ViaStep

PATH_ROW_BYTES = declare(double, 56)


class CostRows(Rows):
    def __init__(self, pairs: Pairs, found: Costs) -> None:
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
            cell = self.cursor.taken - self.found.first_held
            self.pairs.take_next(address(self.cursor))
            if self.found.costs[cell] < INFINITY and self.cursor.start != self.cursor.end:
                self.starts.put(self.cursor.start)
                self.ends.put(self.cursor.end)
                self.totals.put_float(self.found.costs[cell])
                if self.measures is not None:
                    self.measures.put_float(self.found.measures[cell])
            self.job.advance(1)
        return self.totals.count > 0


class PathRows(Rows):
    """With `last_leg`, the pairs are the legs of one route."""

    def __init__(self, pairs: Pairs, finder: PathFinder, last_leg: int64 = -1) -> None:
        Rows.__init__(self, pairs.job, PathStep if last_leg == NONE else ViaStep)
        self.finder = finder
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
        self.job.begin("routing", pairs.count)

    def fill(self) -> bint:
        while self.totals.count < BATCH_ROWS:
            if self.next_step == self.finder.count and not self.find_next_path():
                break
            step = self.finder.steps + self.next_step
            self.next_step += 1
            self.rows_written += 1
            self.numbers.put(self.rows_written)
            self.step_numbers.put(self.next_step)
            self.starts.put(self.finder.steps[0].node)
            self.ends.put(self.finder.steps[self.finder.count - 1].node)
            self.nodes.put(step.node)
            is_very_last: bint = (
                self.cursor.taken - 1 == self.last_leg and self.next_step == self.finder.count
            )
            self.edges.put(-2 if is_very_last else step.edge)
            self.costs.put_float(step.cost)
            self.totals.put_float(self.total)
            if self.last_leg != NONE:
                self.legs.put(self.cursor.taken)
                self.route_totals.put_float(self.earlier_legs + self.total)
            self.total += step.cost
        return self.totals.count > 0

    def find_next_path(self) -> bint:
        self.earlier_legs += self.total
        self.total = 0.0
        while self.cursor.taken < self.pairs.count:
            self.pairs.take_next(address(self.cursor))
            self.next_step = 0
            self.job.advance(1)
            if self.finder.find(self.cursor.start, self.cursor.end):
                self.job.check_count(self.rows_written + self.finder.count, b"rows")
                self.job.require(PATH_ROW_BYTES * (self.rows_written + self.finder.count))
                return True
        return False
