"""The trees of shortest paths around some roots, by root and then by depth."""

from cython import NULL, bint, cast, declare, double, pointer
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    Buffer,
    Column,
    Rows,
    distinct_ids,
    int32,
    int64,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.searches.dijkstra import BoundedDijkstra
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.records import Reached

from pg_contraction import rows
from pg_contraction.engine.routing.query import Query
from pg_contraction.errors import require_not_negative

ROW_BYTES = declare(double, 64)


class ReachRows(Rows):
    """Gives rows of `Reached`."""

    def __init__(
        self, query: Query, roots: object, radius: double, *, equicost: bint, reverse: bint
    ) -> None:
        require_not_negative(radius, "distance")
        locator: Locator = query.locator()
        job = locator.job
        Rows.__init__(self, job, rows.Reached)
        self.roots, self.keys = distinct_ids(job, roots), Column(job)
        job.check_count(self.roots.count, b"roots")
        self.search = BoundedDijkstra(locator, IN if reverse else OUT, radius, self.roots.count)
        self.order, self.scratch = Buffer(job), Buffer(job)
        self.equicost = equicost
        self.numbers = self.columns["seq"]
        self.depths = self.columns["depth"]
        self.starts = self.columns["start_vid"]
        self.predecessors = self.columns["pred"]
        self.nodes = self.columns["node"]
        self.edges = self.columns["edge"]
        self.costs = self.columns["cost"]
        self.totals = self.columns["agg_cost"]
        self.next_root = self.searched_roots = self.next_label = self.rows_written = 0
        job.begin("searching", self.roots.count)

    def fill(self) -> bint:
        while self.totals.count < BATCH_ROWS:
            if (
                self.next_label < self.keys.count
                and self.keys.int64s()[self.next_label] >> 32 < self.next_root
            ):
                label = self.search.labels + self.order.int32s()[self.next_label]
                self.put_row(self.roots.int64s()[label.root], label)
                self.next_label += 1
            elif self.next_root == self.roots.count:
                break
            else:
                if self.next_root == self.searched_roots:
                    self.search_on()
                self.put_row(self.roots.int64s()[self.next_root], NULL)
                self.next_root += 1
                self.job.advance(1)
        return self.totals.count > 0

    def search_on(self) -> int32:
        """Searches from the next root or, if the roots share the vertices out, from all at once."""
        self.searched_roots = self.roots.count if self.equicost else self.next_root + 1
        self.search.run(self.roots.int64s(), self.next_root, self.searched_roots)
        count = self.search.settled.count
        self.job.require(ROW_BYTES * (self.rows_written + count))
        self.order.reserve(4 * count)
        self.keys.count = self.next_label = 0
        for index in range(count):
            self.order.int32s()[index] = self.search.settled.int64s()[index]
            label = self.search.labels + self.order.int32s()[index]
            self.keys.put(cast(int64, label.root) << 32 | label.depth)
            self.job.tick(1)
        return sort_ids(self.keys.int64s(), self.order.int32s(), count, self.scratch)

    def put_row(self, root: int64, label: pointer[Reached]) -> int32:
        """Writes the row of a label, or without one the root's own."""
        self.rows_written += 1
        self.numbers.put(self.rows_written)
        self.starts.put(root)
        if label == NULL:
            self.depths.put(0)
            self.predecessors.put(root)
            self.nodes.put(root)
            self.edges.put(-1)
            self.costs.put_float(0)
            return self.totals.put_float(0)
        ids = self.search.road.ids
        self.depths.put(label.depth)
        before = self.search.road.tail(label.way ^ self.search.side)
        self.predecessors.put(root if label.depth == 1 else ids[before])
        self.nodes.put(ids[label.node - self.search.first_vertex])
        self.edges.put(self.search.road.edge_ids[label.way >> 1])
        self.costs.put_float(label.step)
        self.job.tick(1)
        return self.totals.put_float(label.distance)
