"""The costs from every start to every end, by restricted sweeps (RPHAST)."""

from cython import NULL, bint, cast, declare, double, nogil, p_double, pointer, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Task,
    View,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.bulk_costs import Costs, endpoints
from cython.cimports.pg_contraction.engine.searches.cost_matrix import ANCHORS
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.records import LANES, NODES_AT_A_TIME
from cython.cimports.pg_contraction.engine.searches.selection import Selection
from cython.cimports.pg_contraction.engine.searches.sweeps import fill_table, new_table, sweep_table
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch

ARCS_FOR_EACH_THREAD = 500_000
CELLS_IN_A_BLOCK = 1 << 17


class CostMatrix(Costs):
    """Searches up from the fewer endpoints, several at a time, and sweeps down to the others.

    With `in_blocks`, it holds only some starts' rows at a time, if they are the fewer.
    """

    def __init__(
        self,
        search: PairSearch,
        starts: Endpoints,
        ends: Endpoints,
        has_measure: bint,
        in_blocks: bint = False,
    ) -> None:
        Task.__init__(self, starts.job)
        self.starts, self.ends = starts, ends
        self.searched, self.swept = starts, ends
        self.searched_stride, self.swept_stride = ends.count, 1
        if starts.count > ends.count:
            self.searched, self.swept = ends, starts
            self.searched_stride, self.swept_stride = 1, ends.count
        self.block_size, self.block_start = self.searched.count, 0
        if in_blocks and self.searched is starts:
            rounds = 2 + CELLS_IN_A_BLOCK // (1 + LANES * self.job.threads * ends.count)
            self.block_size = min(self.block_size, LANES * self.job.threads * rounds)
        self.job.require(8.0 * self.block_size * self.swept.count)
        self.job.begin("routing", 0)
        self.selection = Selection(self.swept, has_measure)
        # The last node of a table takes what lies outside the selection.
        size = (self.selection.count + 1) * (2 if has_measure else 1)
        has_room: bint = (
            8 * LANES * size * self.job.threads < (self.job.max_memory - self.job.used) // 4
        )
        self.lanes = LANES if self.searched.count > 2 and has_room else 1
        self.table_size = size * self.lanes
        sweeps = (self.searched.count + self.lanes - 1) // self.lanes
        work = sweeps * self.selection.arc_count
        threads = max(1, min(self.job.threads, sweeps, 1 + work // ARCS_FOR_EACH_THREAD))
        self.prepare(search, self.block_size * self.swept.count, has_measure, threads)
        self.tables = new_table(self, self.table_size * threads)
        self.fill_block()

    def hold_next(self) -> int32:
        self.block_start += self.block_size
        self.first_held += self.held_count
        return self.fill_block()

    def fill_block(self) -> int32:
        count = min(self.block_size, self.searched.count - self.block_start)
        with self.pool, nogil:
            self.pool.run(self, count, self.lanes)
        return 0

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        begin, end = self.block_start + begin, self.block_start + end
        table = self.tables + worker * self.table_size
        cells: int64 = (self.selection.count + 1) * self.lanes
        if not fill_table(table, cells, INFINITY, self.pool, worker):
            return
        for index in range(begin, end):
            if self.searched.side == OUT:
                has_room: bint = self.climb(
                    cast(PairSearch, self.workers[worker]).forward, index, table + index - begin
                )
            else:
                has_room = self.climb(
                    cast(PairSearch, self.workers[worker]).backward, index, table + index - begin
                )
            if not has_room:
                self.pool.halt()
        measures: p_double = NULL if self.measures == NULL else table + cells
        if not sweep_table(self.selection, table, measures, self.lanes, self.pool, worker):
            return
        anchors = declare(int32[ANCHORS])
        for index in range(2 * (end - begin)):
            location = self.searched.locations[begin + (index >> 1)]
            anchors[index] = self.searched.locator.anchor(location, index & 1)
        for part in range(self.swept.count // NODES_AT_A_TIME + 1):
            first: int64 = part * NODES_AT_A_TIME
            last: int64 = min(first + NODES_AT_A_TIME, self.swept.count)
            if self.swept.are_nodes and self.measures == NULL:
                self.gather_nodes(begin, end - begin, table, first, last, anchors)
            else:
                for column in range(first, last):
                    self.gather(begin, end - begin, table, column, anchors)
            if self.pool.must_stop(worker, 4 * (last - first)):
                return

    def climb(self, search: UpwardSearch, index: int64, lane: p_double) -> bint:
        if not search.run(self.searched, index):
            return False
        if self.measures != NULL and not search.add_measures(self.searched, index):
            return False
        for entry in range(search.count):
            cell = lane + self.lanes * self.selection.local(search.reached[entry].vertex)
            cell[0] = search.reached[entry].key
            if self.measures != NULL:
                cell[self.table_size // 2] = search.measures[entry]
        return True

    def gather_nodes(
        self,
        first: int64,
        count: int64,
        table: p_double,
        begin: int64,
        end: int64,
        anchors: pointer[int32],
    ) -> void:
        """Does what `gather` does, several times as fast, where each endpoint is just one node."""
        locations, positions = self.swept.locations, self.swept.locator.graph.positions
        lanes, stride, step = self.lanes, self.searched_stride, self.swept_stride
        costs = self.costs + (first - self.block_start) * stride
        is_plain: bint = lanes == 1 and self.selection.is_whole
        for column in range(begin, end):
            if locations[column] == NONE:
                self.gather(first, count, table, column, anchors)
                continue
            if is_plain:
                costs[column * step] = table[positions[locations[column]]]
                continue
            cell = table + lanes * self.selection.local(positions[locations[column]])
            costs[column * step] = cell[0]
            for lane in range(1, count):
                costs[column * step + lane * stride] = cell[lane]

    def gather(
        self, first: int64, count: int64, table: p_double, column: int64, anchors: pointer[int32]
    ) -> void:
        """Fills in the results of one swept endpoint, for each lane."""
        start = (first - self.block_start) * self.searched_stride + column * self.swept_stride
        stride, location, best = (
            self.searched_stride,
            self.swept.locations[column],
            declare(double[LANES]),
        )
        for lane in range(LANES):
            best[lane] = INFINITY
        for number in range(self.swept.count_of(column)):
            seed = self.swept.seed(column, number)
            cell = table + self.lanes * self.selection.local(seed.position)
            for lane in range(count if self.measures != NULL else 0):
                if cell[lane] + seed.cost < best[lane]:
                    measure = cell[lane + self.table_size // 2] + self.swept.measure(seed)
                    self.measures[start + lane * stride] = measure
            for lane in range(count):
                best[lane] = min(cell[lane] + seed.cost, best[lane])
        one, other = self.swept.locator.anchor(location, 0), self.swept.locator.anchor(location, 1)
        for lane in range(count):
            self.costs[start + lane * stride] = best[lane]
            if anchors[2 * lane] in (one, other) or anchors[2 * lane + 1] == one:
                self.try_direct(first + lane, column, start + lane * stride)

    def try_direct(self, index: int64, column: int64, cell: int64) -> void:
        """Tries the route along one edge, which may join two endpoints that share a vertex."""
        is_start: bint = self.searched.side == OUT
        direct = self.direct(index if is_start else column, column if is_start else index)
        if direct.cost <= self.costs[cell]:
            self.costs[cell] = direct.cost
            if self.measures != NULL:
                self.measures[cell] = self.starts.measure(direct)


def matrix(
    search: PairSearch,
    locator: Locator,
    starts: object,
    ends: object,
    has_measure: bint,
    in_blocks: bint,
) -> Costs:
    start_view, end_view = View(starts, 8), View(ends, 8)
    found = CostMatrix(
        search,
        endpoints(locator, OUT, start_view.int64s(), start_view.count),
        endpoints(locator, IN, end_view.int64s(), end_view.count),
        has_measure,
        in_blocks,
    )
    found.id_views = start_view, end_view  # later blocks still read them
    return found
