"""Gives every arc its cost: that of the cheapest move or lower triangle, from the bottom up."""

from cython import (
    NULL,
    address,
    bint,
    cast,
    declare,
    double,
    nogil,
    p_double,
    pointer,
    sizeof,
    void,
)
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from cython.cimports.pg_contraction.engine.customizable.customization import Best, relax_pair
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Job,
    Task,
    ThreadPool,
    int32,
    int64,
    prefetch,
)

ARCS_FOR_EACH_THREAD = 20_000
RANGES_FOR_EACH_THREAD = 2
NODES_AT_A_TIME = declare(int64, 512)
# Makes the origin of a move positive too, as `relax_pair` needs it.
ORIGIN_OFFSET = declare(double, 2.0**32)


def customize(graph: ChordalGraph, job: Job) -> None:
    job.begin("customizing", 0)
    Customization(graph, job).run()


class Customization(Task):
    """Computes the costs of all arcs of a chordal graph.

    Threads share ranges of positions. A subtree is such a range too, so all that a node needs is in
    its own, unless it is an ancestor of the node before the range. Those wait for the end.
    """

    def __init__(self, graph: ChordalGraph, job: Job) -> None:
        Task.__init__(self, job)
        self.graph = graph
        threads = min(job.threads, 1 + graph.arc_count // ARCS_FOR_EACH_THREAD)
        self.pool = ThreadPool(job, threads)
        self.range_size = graph.count // (RANGES_FOR_EACH_THREAD * threads) + 1
        self.scratch_size = graph.height + 4  # so that no two threads share a cache line
        self.allocate(address(self.scratch), threads * self.scratch_size, sizeof(Best))
        self.measure_scratch = self.doubles(2 * threads * self.scratch_size)

    def run(self) -> None:
        with self.pool, nogil:
            self.pool.run(self, self.graph.count, self.range_size)
            self.finish_top()

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        waiting: int32 = self.graph.parent(begin - 1) if begin > 0 else NONE
        for position in range(begin, end):
            if (position - begin) & (NODES_AT_A_TIME - 1) == 0:
                self.take_moves(position, min(position + NODES_AT_A_TIME, end))
            if position == waiting:
                waiting = self.graph.parent(waiting)
            elif self.pool.must_stop(worker, self.take_triangles(position, worker)):
                return

    def finish_top(self) -> int32:
        begin = self.range_size
        while begin < self.graph.count:
            position = self.graph.parent(begin - 1)
            begin += self.range_size
            while NONE != position < begin:
                self.job.tick(self.take_triangles(position, worker=0))
                position = self.graph.parent(position)
        return 0

    def take_moves(self, begin: int64, end: int64) -> void:
        """Gives the arcs of many nodes the costs of their moves at once, since the end of each
        short loop would be mispredicted.
        """
        costs, measures, inputs = self.graph.costs, self.graph.measures, self.graph.inputs
        origins = self.graph.origins
        for side in range(2):
            for arc in range(self.graph.bounds[begin], self.graph.bounds[end]):
                costs[side][arc], origins[side][arc] = INFINITY, 0
                if measures[OUT] != NULL:
                    measures[side][arc] = 0
        last = self.graph.input_bounds[end] - 1
        for index in range(self.graph.input_bounds[begin], last + 1):
            prefetch(self.graph.road.costs + inputs[min(index + 16, last)].way)
            move = inputs + index
            cost = self.graph.input_cost(move)
            if cost < costs[move.side][move.arc]:
                costs[move.side][move.arc], origins[move.side][move.arc] = cost, ~move.way
                if measures[OUT] != NULL:
                    measures[move.side][move.arc] = self.graph.road.measure(move.way)

    def take_triangles(self, position: int64, worker: int32) -> int64:
        """Improves a node's arcs through their lower triangles, and returns the work.

        The scratch space is by the depth of an arc's upper end.
        """
        bounds, depths = self.graph.bounds, self.graph.head_depths
        up, down = self.graph.costs[OUT], self.graph.costs[IN]
        tails, arcs = self.graph.lower_tails, self.graph.lower_arcs
        bests = self.scratch + worker * self.scratch_size
        measures = self.measure_scratch + 2 * worker * self.scratch_size
        has_measure: bint = self.graph.measures[OUT] != NULL
        work: int64 = 1
        if self.graph.lower_bounds[position] == self.graph.lower_bounds[position + 1]:
            return work
        first, last = bounds[position], bounds[position + 1]
        for arc in range(first, last):
            best = bests + depths[arc]
            for side in range(2):
                best.costs[side] = self.graph.costs[side][arc]
                best.origins[side] = self.graph.origins[side][arc] + ORIGIN_OFFSET
                if has_measure:
                    measures[2 * depths[arc] + side] = self.graph.measures[side][arc]
        for index in range(
            self.graph.lower_bounds[position], self.graph.lower_bounds[position + 1]
        ):
            to_lower: int64 = arcs[index]
            end: int64 = bounds[tails[index] + 1]
            work += end - to_lower
            if has_measure:
                self.relax_with_measures(to_lower, end, bests, measures)
                continue
            leaving, arriving = down[to_lower], up[to_lower]
            origin: double = to_lower + ORIGIN_OFFSET
            for arc in range(to_lower + 1, end):
                best = bests + depths[arc]
                relax_pair(best.costs, best.origins, leaving, arriving, up[arc], down[arc], origin)
        for arc in range(first, last):
            best = bests + depths[arc]
            for side in range(2):
                self.graph.costs[side][arc] = best.costs[side]
                self.graph.origins[side][arc] = cast(int32, best.origins[side] - ORIGIN_OFFSET)
                if has_measure:
                    self.graph.measures[side][arc] = measures[2 * depths[arc] + side]
        return work

    def relax_with_measures(
        self, to_lower: int32, end: int32, bests: pointer[Best], measures: p_double
    ) -> void:
        for side in range(2):
            costs, cost = self.graph.costs[side], self.graph.costs[1 - side][to_lower]
            measure = self.graph.measures[1 - side][to_lower]
            for arc in range(to_lower + 1, end):
                depth: int64 = self.graph.head_depths[arc]
                if cost + costs[arc] < bests[depth].costs[side]:
                    bests[depth].costs[side] = cost + costs[arc]
                    bests[depth].origins[side] = to_lower + ORIGIN_OFFSET
                    measures[2 * depth + side] = measure + self.graph.measures[side][arc]
