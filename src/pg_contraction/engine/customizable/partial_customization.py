"""After some edges have changed, customizes just the arcs that depend on them."""

from cython import NULL, address, bint, declare, double, nogil, p_double, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import Choice, ChordalGraph
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.runtime import (
    BY_VERTEX,
    NONE,
    Job,
    Kernel,
    Queued,
    View,
    growing,
    heap_pop,
    heap_push,
    int32,
    int64,
)

from pg_contraction.engine.customizable.customization import customize

# Measured on road networks: customizing all arcs takes as long as this much work for each arc,
# or as one change for this many arcs.
WORK_FOR_EACH_ARC = declare(int64, 8)
ARCS_FOR_EACH_CHANGE = declare(int64, 2000)


def recustomize(graph: ChordalGraph, edges: object, job: Job) -> None:
    """Gives up for a full customization where that is the cheaper."""
    changed = View(edges, 4)
    is_done: bint = False
    if changed.count <= 16 + graph.arc_count // ARCS_FOR_EACH_CHANGE:
        partial = PartialCustomization(graph, job)
        with nogil:
            for index in range(2 * changed.count):
                way = 2 * changed.int32s()[index >> 1]
                partial.queue_way(graph.road.back(way) if index & 1 else way)
            is_done = partial.settle(10_000 + WORK_FOR_EACH_ARC * graph.arc_count)
    if not is_done:
        customize(graph, job)


class PartialCustomization(Kernel):
    """Takes arcs in their stored order, in which each comes after all that it depends on."""

    def __init__(self, graph: ChordalGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.graph = graph
        self.moves = Moves(graph.road, job)
        self.heap_memory = growing(job, address(self.heap), sizeof(Queued))
        self.size = 0

    def queue_way(self, way: int32) -> int32:
        self.moves.onto(way)
        for index in range(self.moves.count):
            move = self.moves.items + index
            node = (
                self.graph.road.head(way)
                if move.turn == NONE
                else self.graph.road.turn_heads[move.turn]
            )
            one, other = self.graph.positions[move.node], self.graph.positions[node]
            if one != other:
                self.queue(
                    min(one, other), self.graph.arc_between(min(one, other), max(one, other))
                )
        return 0

    def queue(self, lower: int32, arc: int32) -> int32:
        self.heap_memory.hold(self.size + 1)
        heap_push(self.heap, self.size, 0, arc, lower, BY_VERTEX)
        self.size += 1
        return 0

    def settle(self, budget: int64) -> bint:
        """Returns false once the work exceeds `budget`."""
        choices, old, has_changed = declare(Choice[2]), declare(double[2]), declare(bint[2])
        while self.size > 0:
            arc, lower = self.heap[0].vertex, self.heap[0].tag
            while self.size > 0 and self.heap[0].vertex == arc:
                heap_pop(self.heap, self.size, BY_VERTEX)
                self.size -= 1
            work: int64 = 20 + self.graph.choose(lower, arc, choices)
            for side in range(2):
                old[side] = self.graph.costs[side][arc]
                has_changed[side] = choices[side].cost != old[side]
                measures = self.graph.measures[side]
                if measures != NULL and measures[arc] != choices[side].measure:
                    measures[arc], has_changed[side] = choices[side].measure, True
                # A write would make a page private to the connection, even without a change.
                if has_changed[side]:
                    self.graph.costs[side][arc] = choices[side].cost
                if self.graph.origins[side][arc] != choices[side].origin:
                    self.graph.origins[side][arc] = choices[side].origin
            if has_changed[OUT] or has_changed[IN]:
                work += 4 * self.pass_on(lower, arc, old, has_changed)
            self.job.tick(work)
            budget -= work
            if budget < 0:
                return False
        return True

    def pass_on(self, lower: int32, arc: int32, old: p_double, has_changed: pointer[bint]) -> int32:
        """Queues each arc above for which the triangle with this one was, or now is, the best."""
        heads, costs = self.graph.heads, self.graph.costs
        begin, end = self.graph.bounds[lower], self.graph.bounds[lower + 1]
        for other in range(begin, end):
            if other == arc:
                continue
            bottom = min(heads[arc], heads[other])
            above = self.graph.arc_between(bottom, max(heads[arc], heads[other]))
            for side in range(2):
                least = min(old[side], costs[side][arc]) + costs[1 - side][other]
                target = costs[side if other < arc else 1 - side][above]
                if has_changed[side] and least <= target and least < INFINITY:
                    self.queue(bottom, above)
                    break
        return end - begin
