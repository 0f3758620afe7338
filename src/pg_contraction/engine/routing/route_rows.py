"""Costs and paths as rows. An unknown vertex, an unreachable end or start = end gives none."""

from cython import bint, declare, double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.routing.many_to_many import ManyToMany
from cython.cimports.pg_contraction.engine.routing.pairs import Pairs
from cython.cimports.pg_contraction.engine.routing.shortcut_unpacker import ShortcutUnpacker
from cython.cimports.pg_contraction.engine.routing.upward_search import UpwardSearch
from cython.cimports.pg_contraction.engine.runtime import BATCH_ROWS, Rows

PATH_ROW_BYTES = declare(double, 56)


class CostRows(Rows):
    """Columns: start_vid, end_vid, agg_cost."""

    def __init__(self, search: UpwardSearch, pairs: Pairs) -> None:
        Rows.__init__(self, pairs.job)
        self.search = search
        self.pairs = pairs
        self.buckets = (
            ManyToMany(search, pairs.ends) if pairs.is_product and pairs.count > 1 else None
        )
        self.starts = self.int_column()
        self.ends = self.int_column()
        self.totals = self.float_column()
        self.next_pair = 0
        self.job.begin("routing", pairs.count)

    def fill(self) -> bint:
        while self.next_pair < self.pairs.count and self.totals.count < BATCH_ROWS:
            start, end = self.pairs.start(self.next_pair), self.pairs.end(self.next_pair)
            if self.buckets is None:
                total = self.search.cost(start, end, self.job)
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

    def __init__(self, search: UpwardSearch, pairs: Pairs) -> None:
        Rows.__init__(self, pairs.job)
        self.search = search
        self.pairs = pairs
        self.unpacker = ShortcutUnpacker(search, self.job)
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

    def fill(self) -> bint:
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

    def find_next_path(self) -> bint:
        while self.next_pair < self.pairs.count:
            pair = self.next_pair
            self.next_pair += 1
            self.job.advance(1)
            if self.search.cost(self.pairs.start(pair), self.pairs.end(pair), self.job) < INFINITY:
                self.unpacker.unpack(self.pairs.end(pair))
                self.job.check_count(self.rows_written + self.unpacker.count, b"rows")
                self.job.require(PATH_ROW_BYTES * (self.rows_written + self.unpacker.count))
                self.next_step, self.total = 0, 0.0
                return True
        return False
