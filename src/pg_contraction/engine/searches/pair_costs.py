"""The costs for a list of pairs: a search for each, unless they share enough of their ends."""

from cython import NULL, bint, cast, double, nogil, void
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    Job,
    Task,
    View,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.bulk_costs import Costs, endpoints
from cython.cimports.pg_contraction.engine.searches.cost_matrix import CostMatrix
from cython.cimports.pg_contraction.engine.searches.grouped_ids import GroupedIds
from cython.cimports.pg_contraction.engine.searches.label_costs import LabelCosts
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch

from pg_contraction.errors import InputError

PAIRS_FOR_EACH_THREAD = 500
FEWEST_GROUPED = 16
GROUPING_BYTES = 40  # for each pair
CELLS_FOR_EACH_PAIR = 16
# Measured on road networks: each of these takes as long as one upward search.
LABELS_FOR_EACH_SEARCH, TABLE_NODES_FOR_EACH_SEARCH = 0.4, 500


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
    """Chooses the fastest way for which there is room."""
    job, start_view, end_view = locator.job, View(starts, 8), View(ends, 8)
    count, room = start_view.count, job.max_memory - job.used
    if end_view.count != count:
        raise InputError("The starts and the ends differ in length")
    job.check_count(count, b"starts or ends")
    if count >= FEWEST_GROUPED and GROUPING_BYTES * count < room:
        rows, columns = GroupedIds(job, starts), GroupedIds(job, ends)
        cells: double = cast(double, rows.ids.count) * columns.ids.count
        if cells <= CELLS_FOR_EACH_PAIR * count and 32 * cells < job.max_memory - job.used:
            return picked_from_matrix(search, locator, rows, columns, has_measure)
        fewer, more = sorted([rows.ids.count, columns.ids.count])
        searches = more + fewer / LABELS_FOR_EACH_SEARCH
        searches += locator.graph.count / TABLE_NODES_FOR_EACH_SEARCH
        has_room: bint = 8 * locator.graph.count * job.threads + 64 * count < room // 2
        if has_room and searches < count + runs_in(start_view, job):
            return LabelCosts(search, locator, rows, columns, has_measure)
        rows = columns = None
    located = endpoints(locator, OUT, start_view.int64s(), count)
    return PairCosts(search, located, endpoints(locator, IN, end_view.int64s(), count), has_measure)


def runs_in(starts: View, job: Job) -> int64:
    """Pairs in a row that share their start also share its search."""
    runs: int64 = 1
    for pair in range(1, starts.count):
        runs += starts.int64s()[pair] != starts.int64s()[pair - 1]
        job.tick(1)
    return runs


def picked_from_matrix(
    search: PairSearch, locator: Locator, rows: GroupedIds, columns: GroupedIds, has_measure: bint
) -> Costs:
    """Picks the costs out of a matrix, for pairs that fill much of one, as one start with a million
    ends do.
    """
    located = endpoints(locator, OUT, rows.ids.int64s(), rows.ids.count)
    whole = CostMatrix(
        search,
        located,
        endpoints(locator, IN, columns.ids.int64s(), columns.ids.count),
        has_measure,
    )
    picked, column_of = Costs(locator.job), columns.numbers()
    picked.prepare(search, rows.pair_count, has_measure, 1)
    for row in range(rows.ids.count):
        for index in range(rows.bounds[row], rows.bounds[row + 1]):
            pair = rows.pairs[index]
            cell = row * columns.ids.count + column_of.int32s()[pair]
            picked.costs[pair] = whole.costs[cell]
            if has_measure:
                picked.measures[pair] = whole.measures[cell]
            locator.job.tick(4)
    return picked
