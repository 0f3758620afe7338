"""Costs and paths as rows. An unknown vertex, an unreachable end or start = end gives none."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.buckets import Buckets
from cython.cimports.pg_contraction.engine.climber import Climber
from cython.cimports.pg_contraction.engine.columns import BATCH_ROWS, Rows
from cython.cimports.pg_contraction.engine.pairs import Pairs
from cython.cimports.pg_contraction.engine.unpacker import Unpacker

PATH_ROW_BYTES = cython.declare(cython.double, 56)


class CostRows(Rows):
    """Columns: start_vid, end_vid, agg_cost."""

    def __init__(self, climber: Climber, pairs: Pairs) -> None:
        Rows.__init__(self, pairs.job)
        self.climber = climber
        self.pairs = pairs
        self.buckets = (
            Buckets(climber, pairs.ends) if pairs.is_product and pairs.count > 1 else None
        )
        self.starts = self.int_column()
        self.ends = self.int_column()
        self.totals = self.float_column()
        self.next_pair = 0
        self.job.begin("routing", pairs.count)

    def fill(self) -> cython.bint:
        while self.next_pair < self.pairs.count and self.totals.count < BATCH_ROWS:
            start, end = self.pairs.start(self.next_pair), self.pairs.end(self.next_pair)
            if self.buckets is None:
                total = self.climber.cost(start, end, self.job)
            else:
                column = self.next_pair % self.buckets.end_count
                if column == 0:
                    self.buckets.fill_row(start)
                total = self.buckets.row[column]
            if total < INFINITY and start != end:
                self.starts.put(start)
                self.ends.put(end)
                self.totals.put_float(total)
            self.next_pair += 1
            self.job.advance(1)
        return self.totals.count > 0


class PathRows(Rows):
    """Columns: seq, path_seq, start_vid, end_vid, node, edge, cost, agg_cost."""

    def __init__(self, climber: Climber, pairs: Pairs) -> None:
        Rows.__init__(self, pairs.job)
        self.climber = climber
        self.pairs = pairs
        self.unpacker = Unpacker(climber, self.job)
        self.numbers = self.int_column()
        self.step_numbers = self.int_column()
        self.starts = self.int_column()
        self.ends = self.int_column()
        self.nodes = self.int_column()
        self.edges = self.int_column()
        self.costs = self.float_column()
        self.totals = self.float_column()
        self.next_pair = self.next_step = self.rows_written = 0
        self.total = 0.0
        self.job.begin("routing", pairs.count)

    def fill(self) -> cython.bint:
        while self.totals.count < BATCH_ROWS:
            if self.next_step == self.unpacker.count and not self.find_next_path():
                break
            step = self.unpacker.steps + self.next_step
            self.next_step += 1
            self.rows_written += 1
            self.numbers.put(self.rows_written)
            self.step_numbers.put(self.next_step)
            self.starts.put(self.unpacker.steps[0].node)
            self.ends.put(self.unpacker.steps[self.unpacker.count - 1].node)
            self.nodes.put(step.node)
            self.edges.put(step.edge)
            self.costs.put_float(step.cost)
            self.totals.put_float(self.total)
            self.total += step.cost
        return self.totals.count > 0

    def find_next_path(self) -> cython.bint:
        while self.next_pair < self.pairs.count:
            pair = self.next_pair
            self.next_pair += 1
            self.job.advance(1)
            if self.climber.cost(self.pairs.start(pair), self.pairs.end(pair), self.job) < INFINITY:
                self.unpacker.unpack(self.pairs.end(pair))
                self.job.check_count(self.rows_written + self.unpacker.count, b"rows")
                self.job.require(PATH_ROW_BYTES * (self.rows_written + self.unpacker.count))
                self.next_step, self.total = 0, 0.0
                return True
        return False
