"""Costs in bulk, on several threads. Subclasses fill them in for pairs and for matrices.

The result holds 0 from an id to itself and infinity for no route. It has a float64 for each pair.
"""

from cython import NULL, address, bint, cast, nogil, p_void, pointer, sizeof
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Task,
    ThreadPool,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.records import Seed


def endpoints(locator: Locator, side: int32, ids: pointer[int64], count: int64) -> Endpoints:
    located = Endpoints(locator, side)
    with nogil:
        located.locate(ids, count)
    return located


class Costs(Task):
    def prepare(self, search: PairSearch, count: int64, has_measure: bint, threads: int64) -> int32:
        """Readies a search for each thread.

        The calling thread uses `search`, which is warm, and each other one gets its own.
        """
        self.first_held, self.held_count = 0, count
        self.cost_memory = Buffer(self.job, 8 * count)
        self.measure_memory = Buffer(self.job, 8 * count if has_measure else 0)
        self.costs = self.cost_memory.doubles()
        self.measures = self.measure_memory.doubles() if has_measure else NULL
        self.pool = ThreadPool(self.job, threads)
        self.searches = [search]
        self.searches += [
            PairSearch(self.starts.locator.graph, self.job) for _ in range(1, threads)
        ]
        self.allocate(address(self.workers), threads, sizeof(p_void))
        for worker in range(threads):
            self.workers[worker] = cast(p_void, self.searches[worker])
        return 0

    def hold_next(self) -> int32:
        """Replaces the block of pairs that is held by the next, where not all are held."""
        return 0

    def direct(self, start: int64, end: int64) -> Seed:
        """Returns the route between two of the endpoints that passes no node."""
        found = self.starts.locator.along_one_edge(
            self.starts.locations[start], self.ends.locations[end]
        )
        if self.starts.ids[start] == self.ends.ids[end]:
            found.cost = 0
        return found
