"""The costs for pairs that far outnumber their ends, with one search from each of those.

The side with fewer ends gets hub labels. Each end of the other side is searched into a table, in
which its pairs look their labels' hubs up. If the labels do not all fit, that is done in blocks.
"""

from cython import NULL, address, bint, cast, declare, nogil, p_double, p_void, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import Task, int32, int64, prefetch
from cython.cimports.pg_contraction.engine.searches.bulk_costs import Costs, endpoints
from cython.cimports.pg_contraction.engine.searches.grouped_ids import GroupedIds
from cython.cimports.pg_contraction.engine.searches.hub_labels import HubLabels, Label
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch

ENDS_FOR_EACH_THREAD = 250
ENDS_AT_A_TIME = declare(int64, 8)
MOST_LABEL_BYTES = 512 << 20


class LabelCosts(Costs):
    def __init__(
        self,
        search: PairSearch,
        locator: Locator,
        starts: GroupedIds,
        ends: GroupedIds,
        has_measure: bint,
    ) -> None:
        Task.__init__(self, locator.job)
        self.starts = endpoints(locator, OUT, starts.ids.int64s(), starts.ids.count)
        self.ends = endpoints(locator, IN, ends.ids.int64s(), ends.ids.count)
        self.searched, self.labelled, self.groups, others = self.starts, self.ends, starts, ends
        if starts.ids.count < ends.ids.count:
            self.searched, self.labelled, self.groups, others = self.ends, self.starts, ends, starts
        numbers = others.numbers()
        self.partners = self.int32s(starts.pair_count)
        for index in range(starts.pair_count):
            self.partners[index] = numbers.int32s()[self.groups.pairs[index]]
            self.job.tick(4)
        numbers = None
        threads = min(self.job.threads, 1 + self.searched.count // ENDS_FOR_EACH_THREAD)
        self.prepare(search, starts.pair_count, has_measure, threads)
        self.stores = [
            HubLabels(locator.graph.count, has_measure, self.job) for _ in range(threads)
        ]
        self.allocate(address(self.store_of), threads, sizeof(p_void))
        for worker in range(threads):
            self.store_of[worker] = cast(p_void, self.stores[worker])
        self.allocate(address(self.labels), self.labelled.count, sizeof(Label))
        room: int64 = min(MOST_LABEL_BYTES, (self.job.max_memory - self.job.used) // 4)
        self.next_label = 0
        self.job.begin("routing", 0)
        with self.pool, nogil:
            while self.next_label < self.labelled.count:
                self.label_block(room)
                self.pool.run(self, self.searched.count, ENDS_AT_A_TIME)
        self.stores.clear()  # rows may be read from the costs for a long time

    def label_block(self, room: int64) -> int32:
        """Replaces the labels by the next ones, until they fill the room."""
        for worker in range(self.pool.size):
            cast(HubLabels, self.store_of[worker]).count = 0
        self.first_label, self.is_labelling = self.next_label, True
        hubs: int64 = 0
        while self.next_label < self.labelled.count:
            count = min(self.labelled.count - self.next_label, 16 * ENDS_AT_A_TIME * self.pool.size)
            self.pool.run(self, count, ENDS_AT_A_TIME)
            for index in range(self.next_label, self.next_label + count):
                hubs += self.labels[index].count
            self.next_label += count
            if hubs * (12 if self.measures == NULL else 20) >= room:
                break
        self.is_labelling = False
        return 0

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        search, own = self.workers[worker], self.store_of[worker]
        side = self.labelled.side if self.is_labelling else self.searched.side
        climber = cast(p_void, cast(PairSearch, search).forward)
        if side == IN:
            climber = cast(p_void, cast(PairSearch, search).backward)
        for index in range(begin, end):
            if not self.serve(worker, index, cast(HubLabels, own), cast(UpwardSearch, climber)):
                self.pool.halt()
            if self.pool.must_stop(worker, cast(UpwardSearch, climber).work):
                return

    def serve(self, worker: int32, index: int64, own: HubLabels, search: UpwardSearch) -> bint:
        """Labels an endpoint, or prices its pairs in the block. False if memory is refused."""
        if self.is_labelling:
            label = self.labels + self.next_label + index
            label.worker = worker
            if not (
                own.spread(search, self.labelled, self.next_label + index)
                and own.add(search, self.labelled.side, label)
            ):
                return False
            own.wipe(search)
            return True
        is_spread: bint = False
        last = self.groups.bounds[index + 1] - 1
        for slot in range(self.groups.bounds[index], last + 1):
            # Each step reads what an earlier one has fetched.
            prefetch(self.labels + self.partners[min(slot + 8, self.groups.pair_count - 1)])
            prefetch(self.costs + self.groups.pairs[min(slot + 4, last)])
            if self.has_label(min(slot + 2, last)):
                coming = self.labels[self.partners[min(slot + 2, last)]]
                cast(HubLabels, self.store_of[coming.worker]).fetch(coming)
            if self.has_label(slot):
                if not (is_spread or own.spread(search, self.searched, index)):
                    return False
                is_spread = True
                self.price(index, slot, own.table, search)
            if self.pool.must_stop(worker, 20):
                break
        if is_spread:
            own.wipe(search)
        return True

    def has_label(self, index: int64) -> bint:
        return self.first_label <= self.partners[index] < self.next_label

    def price(self, index: int64, slot: int64, table: p_double, search: UpwardSearch) -> void:
        pair, partner = self.groups.pairs[slot], self.partners[slot]
        label = self.labels[partner]
        store = self.store_of[label.worker]
        cost = cast(HubLabels, store).meet(label, table)
        if self.searched.are_nodes and self.measures == NULL and cost < INFINITY:
            self.costs[pair] = cost  # no route between two nodes passes none
            return
        is_start: bint = self.searched.side == OUT
        direct = self.direct(index if is_start else partner, partner if is_start else index)
        self.costs[pair] = min(direct.cost, cost)
        if self.measures != NULL and direct.cost <= cost:
            self.measures[pair] = self.starts.measure(direct)
        elif self.measures != NULL:
            self.measures[pair] = cast(HubLabels, store).measure(label, cost, search, table)
