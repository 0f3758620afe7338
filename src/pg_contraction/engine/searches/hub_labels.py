"""One thread's hub labels: upward searches that are kept, with just their true distances.

A label is only ever met by a whole search. That makes it safe to drop a node which a way over a
higher one beats: a search that reaches the first also reaches the second, whatever the rounding.
"""

from cython import address, bint, declare, double, p_double, pointer, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.runtime import (
    Job,
    Kernel,
    growing,
    int32,
    int64,
    prefetch,
)
from cython.cimports.pg_contraction.engine.searches.hub_labels import Label
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints
from cython.cimports.pg_contraction.engine.searches.sweeps import sweep_one
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch


class HubLabels(Kernel):
    """Keeps the hub labels of one thread.

    `table` has a distance for each position, and is infinite outside the current search.
    """

    def __init__(self, node_count: int64, has_measure: bint, job: Job) -> None:
        Kernel.__init__(self, job)
        self.has_measure = has_measure
        self.table = self.doubles(node_count)
        for position in range(node_count):
            self.table[position] = INFINITY
            job.tick(1)
        self.hub_memory = growing(job, address(self.hubs), 4)
        self.distance_memory = growing(job, address(self.distances), 8)
        self.measure_memory = growing(job, address(self.measures), 8)
        self.count = 0

    def spread(self, search: UpwardSearch, ends: Endpoints, index: int64) -> bint:
        """Searches from an endpoint into the table. False if memory is refused."""
        if not search.run(ends, index) or (
            self.has_measure and not search.add_measures(ends, index)
        ):
            return False
        for entry in range(search.count):
            self.table[search.reached[entry].vertex] = search.reached[entry].key
        return True

    def wipe(self, search: UpwardSearch) -> void:
        for entry in range(search.count):
            self.table[search.reached[entry].vertex] = INFINITY

    def add(self, search: UpwardSearch, side: int32, label: pointer[Label]) -> bint:
        """Makes a label of the search in the table, highest hub first."""
        most = self.count + search.count
        if not (
            self.hub_memory.try_hold(most)
            and self.distance_memory.try_hold(most)
            and self.measure_memory.try_hold(most if self.has_measure else 0)
        ):
            return False
        label.first = self.count
        for entry in range(search.count - 1, -1, -1):
            node = search.reached[entry]
            sweep_one(search.graph.arcs[1 - side], node.vertex, node.vertex + 1, self.table)
            self.hubs[self.count], self.distances[self.count] = node.vertex, node.key
            if self.has_measure:
                self.measures[self.count] = search.measures[entry]
            self.count += self.table[node.vertex] == node.key
        label.count = self.count - label.first
        return True

    def fetch(self, label: Label) -> void:
        for entry in range(0, label.count, 16):
            prefetch(self.hubs + label.first + entry)
            prefetch(self.distances + label.first + entry)
            prefetch(self.distances + label.first + entry + 8)

    def meet(self, label: Label, table: p_double) -> double:
        """Returns the cheapest way over a hub.

        Four minima do not wait for each other as one would.
        """
        hubs, distances = self.hubs + label.first, self.distances + label.first
        best = declare(double[4])
        for lane in range(4):
            best[lane] = INFINITY
        for entry in range(0, label.count & ~3, 4):
            for lane in range(4):
                best[lane] = min(table[hubs[entry + lane]] + distances[entry + lane], best[lane])
        for entry in range(label.count & ~3, label.count):
            best[0] = min(table[hubs[entry]] + distances[entry], best[0])
        return min(min(best[0], best[1]), min(best[2], best[3]))

    def measure(self, label: Label, cost: double, search: UpwardSearch, table: p_double) -> double:
        """Returns the measure over the lowest hub that gives this cost, as a pair's own search
        chooses.
        """
        entry = label.first + label.count - 1
        while table[self.hubs[entry]] + self.distances[entry] != cost:
            entry -= 1
        return search.measures[search.entry_of(self.hubs[entry])] + self.measures[entry]
