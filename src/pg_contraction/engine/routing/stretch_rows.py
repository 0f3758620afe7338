"""The stretches of edges within reach of some roots: by root, by edge, and along each way.

An *entry* is where the search gets onto a way: at its end, or at a root that is a point. From there
a stretch runs until the budget ends, or the way, or until the next entry takes over. In a search
for the way to the roots all of this runs backward, and so do the entries' offsets.
"""

from cython import NULL, address, bint, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.routing.stretch_rows import (
    BY_COST,
    BY_OFFSET,
    BY_ROOT,
    BY_WAY,
)
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    NONE,
    Buffer,
    Column,
    Rows,
    distinct_ids,
    growing,
    int32,
    int64,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.searches.dijkstra import BoundedDijkstra
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.records import Entry, Reached

from pg_contraction.engine.routing.query import Query
from pg_contraction.engine.stored import require_all_edges
from pg_contraction.errors import require_not_negative
from pg_contraction.rows import ReachedEdge

ROW_BYTES = declare(double, 80)


class StretchRows(Rows):
    """Gives rows of `ReachedEdge`."""

    def __init__(
        self, query: Query, roots: object, radius: double, *, equicost: bint, reverse: bint
    ) -> None:
        require_all_edges(query.router.stored.has_all_edges, "that are reached")
        require_not_negative(radius, "distance")
        locator: Locator = query.locator()
        job = locator.job
        Rows.__init__(self, job, ReachedEdge)
        self.road, self.moves = locator.road, Moves(locator.road, job)
        self.roots, self.keys = distinct_ids(job, roots), Column(job)
        job.check_count(self.roots.count, b"roots")
        self.search = BoundedDijkstra(locator, IN if reverse else OUT, radius, self.roots.count)
        self.equicost, self.reverse = equicost, reverse
        self.memory = growing(job, address(self.entries), sizeof(Entry))
        self.order, self.scratch, self.limits = Buffer(job), Buffer(job), Buffer(job)
        self.pen = Pen(query.router.lines, self.columns["line"])
        self.starts = self.columns["start_vid"]
        self.edges = self.columns["edge"]
        self.from_fractions = self.columns["from_fraction"]
        self.to_fractions = self.columns["to_fraction"]
        self.from_costs = self.columns["from_cost"]
        self.to_costs = self.columns["to_cost"]
        self.count = self.next_root = self.next_entry = 0
        self.bytes_written = 0.0
        job.begin("searching", self.roots.count)

    def fill(self) -> bint:
        while self.edges.count < BATCH_ROWS and self.pen.page.used < BATCH_BYTES:
            if self.next_entry < self.count:
                entry = self.order.int32s()[self.next_entry]
                self.put_stretch(self.entries + entry, self.limits.doubles()[entry])
                self.next_entry += 1
            elif self.next_root < self.roots.count:
                self.search_on()
            else:
                break
        self.bytes_written += ROW_BYTES * self.edges.count + self.pen.page.used
        self.job.require(self.bytes_written)
        return self.edges.count > 0

    def search_on(self) -> int32:
        """Searches from the next root or, if the roots share the edges out, from all at once."""
        first = self.next_root
        self.next_root = self.roots.count if self.equicost else first + 1
        self.search.run(self.roots.int64s(), first, self.next_root)
        self.count = self.next_entry = 0
        for label in range(self.search.count):
            self.enter_from(self.search.labels + label)
        for root in range(first, self.next_root):
            self.enter_at_point(root)
        self.order.reserve(4 * self.count)
        for index in range(self.count):
            self.order.int32s()[index] = index
        for key in range(BY_ROOT if self.equicost else BY_COST, BY_WAY + 1):
            self.sort_by(key)
        self.share_out()
        if self.equicost:
            self.sort_by(BY_ROOT)
        return self.job.advance(self.next_root - first)

    def enter_from(self, label: pointer[Reached]) -> int32:
        is_state: bint = label.node < self.search.first_vertex
        self.moves.count = 0
        if is_state and self.reverse:
            self.add(self.road.last_way(label.node), 0, label.distance, label.root)
        elif is_state or not self.road.has_turns:
            self.moves.around(self.search.side, label.node)
        elif label.depth == self.search.start_depths[label.root] and not self.reverse:
            self.moves.at_vertex(OUT, label.node - self.search.first_vertex)
        for index in range(self.moves.count):
            move = self.moves.items + index
            self.add(
                move.way, 0, label.distance + self.road.step_cost(NONE, 0, move.turn), label.root
            )
        return 0

    def enter_at_point(self, root: int32) -> int32:
        name = self.roots.int64s()[root]
        point = self.search.locator.point_named(name)
        for is_back in range(2 if self.search.locator.location_of(name) < NONE else 0):
            way = self.search.locator.points.way_of(point, is_back)
            if self.search.locator.points.lies_on(point, way):
                along = self.road.back(way) if self.reverse else way
                self.add(way, self.search.locator.points.offset(point, along), 0, root)
        return self.job.tick(1)

    def add(self, way: int32, offset: double, cost: double, root: int32) -> int32:
        if cost <= self.search.radius and max(cost, self.road.cost(way)) < INFINITY:
            self.job.check_count(self.count + 1, b"stretches")
            self.memory.hold(self.count + 1)
            entry = self.entries + self.count
            entry.way, entry.offset, entry.cost, entry.root = way, offset, cost, root
            self.count += 1
        return self.job.tick(1)

    def sort_by(self, key: int32) -> int32:
        """Sorts the entries by a key.

        It is stable, and floats that are not negative sort as their bits do.
        """
        self.keys.reserve(8 * self.count)
        keys = self.keys.int64s()
        for index in range(self.count):
            entry = self.entries + self.order.int32s()[index]
            keys[index] = entry.way if key == BY_WAY else entry.root
            if key in (BY_COST, BY_OFFSET):
                memcpy(
                    keys + index,
                    address(entry.cost) if key == BY_COST else address(entry.offset),
                    8,
                )
            self.job.tick(1)
        return sort_ids(keys, self.order.int32s(), self.count, self.scratch)

    def share_out(self) -> int32:
        """Keeps the best entry at each spot, and notes in `limits` where the next takes over."""
        self.limits.reserve(8 * self.count)
        order, limits = self.order.int32s(), self.limits.doubles()
        kept: int64 = 0
        before: pointer[Entry] = NULL
        for index in range(self.count):
            entry = self.entries + order[index]
            self.job.tick(1)
            if before != NULL and before.way == entry.way:
                if before.offset == entry.offset:
                    continue
                limits[order[kept - 1]] = entry.offset
            order[kept], limits[order[index]], before = order[index], 1, entry
            kept += 1
        self.count = kept
        return 0

    def put_stretch(self, entry: pointer[Entry], limit: double) -> int32:
        way, whole, radius = entry.way, self.road.cost(entry.way), self.search.radius
        low, high, low_cost = entry.offset, limit, entry.cost
        high_cost: double = low_cost + (high - low) * whole
        if high_cost > radius:
            high, high_cost = min(low + (radius - low_cost) / whole, limit), radius
        if high <= low:
            return 0
        if self.reverse:
            low, high, low_cost, high_cost = 1 - high, 1 - low, high_cost, low_cost
        self.starts.put(self.roots.int64s()[entry.root])
        self.edges.put(self.road.edge_ids[way >> 1])
        self.from_fractions.put_float(1 - low if way & 1 else low)
        self.to_fractions.put_float(1 - high if way & 1 else high)
        self.from_costs.put_float(low_cost)
        self.to_costs.put_float(high_cost)
        self.pen.begin()
        self.pen.follow(way, low, high)
        self.pen.end()
        return self.job.tick(4)
