"""Gives every arc its cost: that of the cheapest move or lower triangle, from the bottom up."""

from cython import NULL, bint, cast, declare, nogil, p_double, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from cython.cimports.pg_contraction.engine.customizable.customization import relax_pair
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
        self.scratch_size = 4 * graph.height + 16
        self.scratch = self.doubles(threads * self.scratch_size)
        for index in range(threads * self.scratch_size):
            self.scratch[index] = INFINITY
            job.tick(1)

    def run(self) -> None:
        with self.pool, nogil:
            self.pool.run(self, self.graph.count, self.range_size)
            self.finish_top()

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        scratch = self.scratch + worker * self.scratch_size
        waiting: int32 = self.graph.parent(begin - 1) if begin > 0 else NONE
        for position in range(begin, end):
            if (position - begin) & (NODES_AT_A_TIME - 1) == 0:
                self.take_moves(position, min(position + NODES_AT_A_TIME, end))
            if position == waiting:
                waiting = self.graph.parent(waiting)
            elif self.pool.must_stop(worker, self.take_triangles(position, scratch)):
                return

    def finish_top(self) -> int32:
        begin = self.range_size
        while begin < self.graph.count:
            position = self.graph.parent(begin - 1)
            begin += self.range_size
            while NONE != position < begin:
                self.job.tick(self.take_triangles(position, self.scratch))
                position = self.graph.parent(position)
        return 0

    def take_moves(self, begin: int64, end: int64) -> void:
        """Gives the arcs of many nodes the costs of their moves at once, since the end of each
        short loop would be mispredicted.
        """
        costs, measures, inputs = self.graph.costs, self.graph.measures, self.graph.inputs
        for side in range(2):
            for arc in range(self.graph.bounds[begin], self.graph.bounds[end]):
                costs[side][arc] = INFINITY
                if measures[OUT] != NULL:
                    measures[side][arc] = 0
        last = self.graph.input_bounds[end] - 1
        for index in range(self.graph.input_bounds[begin], last + 1):
            prefetch(self.graph.road.costs + inputs[min(index + 16, last)].way)
            move = inputs + index
            cost = self.graph.input_cost(move)
            if measures[OUT] != NULL and cost < costs[move.side][move.arc]:
                measures[move.side][move.arc] = self.graph.road.measure(move.way)
            costs[move.side][move.arc] = min(cost, costs[move.side][move.arc])

    def take_triangles(self, position: int64, scratch: p_double) -> int64:
        """Improves a node's arcs through their lower triangles.

        `scratch` has by depth the costs up and down, infinite between calls; then measures.
        """
        bounds, depths = self.graph.bounds, self.graph.head_depths
        up, down = self.graph.costs[OUT], self.graph.costs[IN]
        tails, arcs = self.graph.lower_tails, self.graph.lower_arcs
        has_measure: bint = self.graph.measures[OUT] != NULL
        work: int64 = 1
        if self.graph.lower_bounds[position] == self.graph.lower_bounds[position + 1]:
            return work
        for index in range(
            self.graph.lower_bounds[position], self.graph.lower_bounds[position + 1]
        ):
            to_lower: int64 = arcs[index]
            end: int64 = bounds[tails[index] + 1]
            work += end - to_lower
            if has_measure:
                self.relax_with_measures(to_lower, end, scratch)
                continue
            leaving, arriving = down[to_lower], up[to_lower]
            for arc in range(to_lower + 1, end):
                relax_pair(
                    scratch + 2 * cast(int64, depths[arc]), leaving, arriving, up[arc], down[arc]
                )
        for arc in range(bounds[position], bounds[position + 1]):
            pair = scratch + 2 * cast(int64, depths[arc])
            for side in range(2 if has_measure else 0):
                if pair[side] < self.graph.costs[side][arc]:
                    self.graph.measures[side][arc] = pair[2 * self.graph.height + side]
            up[arc], down[arc] = min(pair[0], up[arc]), min(pair[1], down[arc])
            pair[0] = pair[1] = INFINITY
        return work

    def relax_with_measures(self, to_lower: int32, end: int32, scratch: p_double) -> void:
        for side in range(2):
            costs, measures = self.graph.costs[side], self.graph.measures[side]
            cost, measure = (
                self.graph.costs[1 - side][to_lower],
                self.graph.measures[1 - side][to_lower],
            )
            for arc in range(to_lower + 1, end):
                best = scratch + 2 * self.graph.head_depths[arc] + side
                if cost + costs[arc] < best[0]:
                    best[0], best[2 * self.graph.height] = (
                        cost + costs[arc],
                        measure + measures[arc],
                    )
