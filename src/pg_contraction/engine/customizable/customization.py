"""Gives every arc its cost: that of the cheapest move or lower triangle, from the bottom up."""

from cython import NULL, bint, nogil, p_double, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Column,
    Job,
    Kernel,
    Task,
    ThreadPool,
    int32,
    int64,
)

ARCS_FOR_EACH_THREAD = 20_000


def customize(graph: ChordalGraph, job: Job) -> None:
    task = Customization(graph, job)
    job.begin("customizing", 0)
    with task.pool, nogil:
        task.pool.run(task, task.ranges.count // 2, 1)
        task.is_top = True
        task.pool.run(task, task.ranges.count // 2, task.ranges.count)


class Customization(Task):
    """Threads share the subtrees, which are ranges of positions. One does the top between them."""

    def __init__(self, graph: ChordalGraph, job: Job) -> None:
        Task.__init__(self, job)
        self.graph = graph
        threads = min(job.threads, 1 + graph.arc_count // ARCS_FOR_EACH_THREAD)
        self.pool = ThreadPool(job, threads)
        self.scratch_size = 4 * graph.height + 16
        self.scratch = self.doubles(threads * self.scratch_size)
        self.ranges = Column(job)
        self.is_top = False
        self.share_out(threads)

    def share_out(self, threads: int32) -> int32:
        """Lists each range's start and end, and lastly an empty one at the very end."""
        graph, memory = self.graph, Kernel(self.job)
        largest = graph.count // (4 * threads) + 1
        sizes = memory.int32s(graph.count)
        start: int32 = 0
        for position in range(graph.count):
            sizes[position] += 1
            parent = graph.parent(position)
            if parent != NONE:
                sizes[parent] += sizes[position]
            self.job.tick(1)
        for position in range(graph.count):
            parent = graph.parent(position)
            is_top: bint = sizes[position] > largest
            ends_subtree: bint = parent == NONE or sizes[parent] > largest
            end = position if is_top else position + 1
            if (
                is_top
                or position == graph.count - 1
                or (ends_subtree and end - start > largest // 8)
            ):
                if start < end:
                    self.ranges.put(start)
                    self.ranges.put(end)
                start = position + 1
        self.ranges.put(graph.count)
        return self.ranges.put(graph.count)

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        ranges = self.ranges.int64s()
        for index in range(begin, end):
            first, last = ranges[2 * index], ranges[2 * index + 1]
            if self.is_top:
                first, last = ranges[2 * index - 1] if index > 0 else 0, first
            for position in range(first, last):
                work = self.customize(position, self.scratch + worker * self.scratch_size)
                if self.pool.must_stop(worker, work):
                    return

    def customize(self, position: int32, scratch: p_double) -> int64:
        """`scratch` has by depth the costs up and down, and then the measures."""
        bounds, depths = self.graph.bounds, self.graph.head_depths
        up, down = self.graph.costs[OUT], self.graph.costs[IN]
        has_measure: bint = self.graph.measures[OUT] != NULL
        measures = scratch + 2 * self.graph.height
        for arc in range(bounds[position], bounds[position + 1]):
            scratch[2 * depths[arc]] = scratch[2 * depths[arc] + 1] = INFINITY
            if has_measure:
                measures[2 * depths[arc]] = measures[2 * depths[arc] + 1] = 0
        for index in range(
            self.graph.input_bounds[position], self.graph.input_bounds[position + 1]
        ):
            move = self.graph.inputs + index
            place, cost = 2 * depths[move.arc] + move.side, self.graph.input_cost(move)
            if has_measure and cost < scratch[place]:
                measures[place] = self.graph.road.measure(move.way)
            scratch[place] = min(scratch[place], cost)
        work: int64 = 1
        for index in range(
            self.graph.lower_bounds[position], self.graph.lower_bounds[position + 1]
        ):
            to_lower, end = self.graph.lower_arcs[index], bounds[self.graph.lower_tails[index] + 1]
            work += end - to_lower
            if has_measure:
                self.relax_with_measures(to_lower, end, scratch)
                continue
            leaving, arriving = down[to_lower], up[to_lower]
            for arc in range(to_lower + 1, end):
                pair = scratch + 2 * depths[arc]
                pair[0], pair[1] = (
                    min(leaving + up[arc], pair[0]),
                    min(arriving + down[arc], pair[1]),
                )
        for arc in range(bounds[position], bounds[position + 1]):
            up[arc], down[arc] = scratch[2 * depths[arc]], scratch[2 * depths[arc] + 1]
            for side in range(2 if has_measure else 0):
                self.graph.measures[side][arc] = measures[2 * depths[arc] + side]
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
