"""Each start's k nearest ends, by whichever method suits the question's shape.

With many of both, every node keeps a list of its k nearest ends, in one sweep up from the ends and
one down to the starts. Otherwise the lists are picked from a matrix, a block of starts at a time.
"""

from cython import address, bint, declare, double, gil, nogil, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    BY_KEY_AND_TAG,
    NONE,
    Buffer,
    Kernel,
    Queued,
    Rows,
    distinct_ids,
    find_id,
    first_at_least,
    heap_pop,
    heap_push,
    int32,
    int64,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.searches.bulk_costs import endpoints
from cython.cimports.pg_contraction.engine.searches.cost_matrix import CostMatrix
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints
from cython.cimports.pg_contraction.engine.searches.selection import Selection

from pg_contraction.engine.routing.query import Query
from pg_contraction.errors import InputError, require_not_negative
from pg_contraction.rows import Nearest

BLOCK_CELLS = declare(int64, 4_000_000)


class NearestLists(Kernel):
    """Keeps a list of the k nearest ends for each node.

    A list has costs as keys and ends as tags, in that order, and is filled up with infinity.
    """

    def __init__(self, ends: Endpoints, k: int64, radius: double) -> None:
        Kernel.__init__(self, ends.job)
        self.selection, self.k, self.radius = Selection(ends, has_measure=False), k, radius
        self.allocate(address(self.lists), k * (self.selection.count + 1), sizeof(Queued))
        for index in range(k * (self.selection.count + 1)):
            self.lists[index].key, self.lists[index].tag = INFINITY, NONE
            self.job.tick(1)

    def offer(self, best: pointer[Queued], cost: double, end: int32) -> void:
        index: int64 = 0
        while index < self.k - 1 and best[index].tag != end and best[index].tag != NONE:
            index += 1
        if cost > self.radius or not (
            cost < best[index].key or (cost == best[index].key and end < best[index].tag)
        ):
            return
        while index > 0 and (
            cost < best[index - 1].key
            or (cost == best[index - 1].key and end < best[index - 1].tag)
        ):
            best[index] = best[index - 1]
            index -= 1
        best[index].key, best[index].tag = cost, end

    def merge(self, best: pointer[Queued], offered: pointer[Queued], cost: double) -> void:
        for index in range(self.k):
            further = offered[index].key + cost
            if further > best[self.k - 1].key or further == INFINITY:
                break
            self.offer(best, further, offered[index].tag)

    def sweep(self, is_upward: bint) -> int32:
        arcs, count = self.selection.arcs, self.selection.count
        for step in range(count):
            node = step if is_upward else count - 1 - step
            own = self.lists + self.k * node
            first, end = arcs.begin[arcs.stride * node], arcs.end[arcs.stride * node]
            for arc in range(first, end):
                above = self.lists + self.k * arcs.heads[arc]
                self.merge(
                    above if is_upward else own, own if is_upward else above, arcs.costs[arc]
                )
            self.job.tick(1 + self.k * (end - first))
        return 0


class NearestRows(Rows):
    """Gives rows of `Nearest`."""

    def __init__(
        self, query: Query, starts: object, ends: object, k: int, radius: double, *, reverse: bint
    ) -> None:
        if k < 1:
            raise InputError(f"k must be at least 1, not {k}")
        require_not_negative(radius, "max_cost")
        Rows.__init__(self, query.job, Nearest)
        self.search, self.locator, self.radius = query.router.search, query.locator(), radius
        self.side = IN if reverse else OUT
        self.start_ids, self.end_ids = distinct_ids(self.job, starts), distinct_ids(self.job, ends)
        self.k = min(k, self.end_ids.count)
        self.job.require(32.0 * self.k * self.start_ids.count)
        self.allocate(address(self.best), self.k + 1, sizeof(Queued))
        self.starts = self.columns["start_vid"]
        self.ends = self.columns["end_vid"]
        self.totals = self.columns["agg_cost"]
        self.ranks = self.columns["rank"]
        self.next_start = self.block_begin = self.block_end = 0
        self.job.begin("routing", self.start_ids.count)
        self.targets = endpoints(
            self.locator, 1 - self.side, self.end_ids.int64s(), self.end_ids.count
        )
        if min(self.start_ids.count, self.end_ids.count) > 2.0 * self.k * self.k:
            self.sweep_lists()

    def sweep_lists(self) -> int32:
        self.origins = endpoints(
            self.locator, self.side, self.start_ids.int64s(), self.start_ids.count
        )
        if self.locator.points is not None:
            self.list_anchors()
        upward = NearestLists(self.targets, self.k, self.radius)
        self.lists = NearestLists(self.origins, self.k, self.radius)
        with nogil:
            for end in range(self.targets.count):
                for number in range(self.targets.count_of(end)):
                    seed = self.targets.seed(end, number)
                    upward.offer(upward.at(seed.position), seed.cost, end)
                self.job.tick(self.k)
            upward.sweep(is_upward=True)
            for node in range(upward.selection.count):
                position = node if upward.selection.is_whole else upward.selection.positions[node]
                memcpy(
                    self.lists.at(position), upward.lists + self.k * node, self.k * sizeof(Queued)
                )
                self.job.tick(self.k)
            self.lists.sweep(is_upward=False)
        return 0

    def list_anchors(self) -> int32:
        """Lists each end under its vertex, or under both vertices of its street."""
        keys, scratch = self.int64s(2 * self.targets.count), Buffer(self.job)
        self.anchors, self.anchored = (
            self.int32s(2 * self.targets.count),
            self.int32s(2 * self.targets.count),
        )
        for end in range(self.targets.count):
            for which in range(2):
                keys[self.anchor_count] = self.locator.anchor(self.targets.locations[end], which)
                self.anchored[self.anchor_count] = end
                self.anchor_count += keys[self.anchor_count] != NONE
            self.job.tick(2)
        sort_ids(keys, self.anchored, self.anchor_count, scratch)
        for index in range(self.anchor_count):
            self.anchors[index] = keys[index]
        return 0

    def offer_neighbours(self) -> int32:
        """Offers the ends that the next start may reach along one edge, which no list knows of."""
        location = self.origins.locations[self.next_start]
        for which in range(2):
            vertex = self.locator.anchor(location, which)
            index = first_at_least(self.anchors, 0, self.anchor_count, vertex)
            while index < self.anchor_count and self.anchors[index] == vertex:
                other = self.targets.locations[self.anchored[index]]
                is_start: bint = self.side == OUT
                direct = self.locator.along_one_edge(
                    location if is_start else other, other if is_start else location
                )
                if direct.cost < INFINITY:
                    self.lists.offer(self.best, direct.cost, self.anchored[index])
                index += 1
                self.job.tick(2)
        return 0

    def fill(self) -> bint:
        while (
            self.next_start < self.start_ids.count and self.k > 0 and self.totals.count < BATCH_ROWS
        ):
            count = self.take_from_matrix() if self.lists is None else self.take_from_lists()
            for rank in range(count):
                self.starts.put(self.start_ids.int64s()[self.next_start])
                self.ends.put(self.end_ids.int64s()[self.best[rank].tag])
                self.totals.put_float(self.best[rank].key)
                self.ranks.put(rank + 1)
            self.next_start += 1
            self.job.advance(1)
        return self.totals.count > 0

    def take_from_lists(self) -> int32:
        """Fills `best` for the next start, and returns its length."""
        for rank in range(self.k + 1):
            self.best[rank].key, self.best[rank].tag = INFINITY, NONE
        for number in range(self.origins.count_of(self.next_start)):
            seed = self.origins.seed(self.next_start, number)
            self.lists.merge(self.best, self.lists.at(seed.position), seed.cost)
        if self.anchor_count > 0:
            self.offer_neighbours()
        own = find_id(
            self.end_ids.int64s(), self.end_ids.count, self.start_ids.int64s()[self.next_start]
        )
        if own != NONE:
            self.lists.offer(self.best, 0, own)
        count: int32 = 0
        while self.best[count].tag != NONE:
            count += 1
        return count

    def take_from_matrix(self) -> int32:
        if self.next_start == self.block_end:
            with gil:
                self.next_block()
        row, ends = self.next_start - self.block_begin, self.end_ids.count
        stride: int64 = 1 if self.side == OUT else self.block_end - self.block_begin
        costs = self.block.costs + (row * ends if self.side == OUT else row)
        # A heap of the best so far, negated so that the worst of them is on top
        size: int64 = 0
        for end in range(ends):
            cost = costs[end * stride]
            if (
                cost <= self.radius
                and cost < INFINITY
                and (size < self.k or -cost > self.best[0].key)
            ):
                if size == self.k:
                    heap_pop(self.best, size, BY_KEY_AND_TAG)
                    size -= 1
                heap_push(self.best, size, -cost, 0, -end, BY_KEY_AND_TAG)
                size += 1
            self.job.tick(1)
        for rank in range(size - 1, -1, -1):
            worst = self.best[0]
            heap_pop(self.best, rank + 1, BY_KEY_AND_TAG)
            self.best[rank].key, self.best[rank].tag = -worst.key, -worst.tag
            self.job.tick(4)
        return size

    def next_block(self) -> int32:
        cells = min(BLOCK_CELLS, self.job.max_memory // 64)
        count = min(self.start_ids.count - self.next_start, max(1, cells // self.end_ids.count))
        self.block_begin, self.block_end, self.block = (
            self.next_start,
            self.next_start + count,
            None,
        )
        origins = endpoints(
            self.locator, self.side, self.start_ids.int64s() + self.next_start, count
        )
        if self.side == OUT:
            self.block = CostMatrix(self.search, origins, self.targets, has_measure=False)
        else:
            self.block = CostMatrix(self.search, self.targets, origins, has_measure=False)
        return 0
