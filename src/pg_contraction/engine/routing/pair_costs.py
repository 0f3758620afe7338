"""The costs for a list of pairs: a search for each, unless a matrix holds them all cheaply."""

from cython import NULL, bint, cast, double, nogil, void
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.routing.bulk_costs import Costs, endpoints
from cython.cimports.pg_contraction.engine.routing.cost_matrix import CostMatrix
from cython.cimports.pg_contraction.engine.routing.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.routing.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.runtime import (
    Task,
    View,
    distinct_ids,
    find_id,
    int32,
    int64,
)

from pg_contraction.errors import InputError

PAIRS_FOR_EACH_THREAD = 500


class PairCosts(Costs):
    def __init__(
        self, search: PairSearch, starts: Endpoints, ends: Endpoints, has_measure: bint
    ) -> None:
        Task.__init__(self, starts.job)
        self.starts, self.ends = starts, ends
        threads = min(self.job.threads, 1 + starts.count // PAIRS_FOR_EACH_THREAD)
        self.prepare(search, starts.count, has_measure, threads)
        self.job.begin("routing", 0)
        with self.pool, nogil:
            self.pool.run(self, starts.count, 64)

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        search = self.workers[worker]
        for pair in range(begin, end):
            keeps_start: bint = pair > begin and self.starts.ids[pair] == self.starts.ids[pair - 1]
            if not cast(PairSearch, search).run(self.starts, pair, self.ends, pair, keeps_start):
                self.pool.halt()
                return
            is_same: bint = self.starts.ids[pair] == self.ends.ids[pair]
            self.costs[pair] = 0 if is_same else cast(PairSearch, search).cost
            if self.measures != NULL:
                if not cast(PairSearch, search).add_measure(self.starts, pair, self.ends, pair):
                    self.pool.halt()
                self.measures[pair] = cast(PairSearch, search).measure
            if self.pool.must_stop(worker, 2 * cast(PairSearch, search).backward.work):
                return


def pair_costs(
    search: PairSearch, locator: Locator, starts: object, ends: object, has_measure: bint
) -> Costs:
    """Pairs that fill much of a matrix, as one start with a million ends do, come from one."""
    job, start_view, end_view = locator.job, View(starts, 8), View(ends, 8)
    count = start_view.count
    if end_view.count != count:
        raise InputError("The starts and the ends differ in length")
    rows, columns = distinct_ids(job, starts), distinct_ids(job, ends)
    cells: double = cast(double, rows.count) * columns.count
    if count < 16 or cells > 16.0 * count or 32 * cells > job.max_memory - job.used:
        rows = columns = None
        located = endpoints(locator, OUT, start_view.int64s(), count)
        return PairCosts(
            search, located, endpoints(locator, IN, end_view.int64s(), count), has_measure
        )
    located = endpoints(locator, OUT, rows.int64s(), rows.count)
    whole = CostMatrix(
        search, located, endpoints(locator, IN, columns.int64s(), columns.count), has_measure
    )
    picked = Costs(job)
    picked.prepare(search, count, has_measure, 1)
    for pair in range(count):
        cell = find_id(rows.int64s(), rows.count, start_view.int64s()[pair]) * columns.count
        cell += find_id(columns.int64s(), columns.count, end_view.int64s()[pair])
        picked.costs[pair] = whole.costs[cell]
        if has_measure:
            picked.measures[pair] = whole.measures[cell]
        job.tick(4)
    return picked
