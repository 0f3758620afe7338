"""The cheapest routes from one candidate to those of the next observation, with their lengths.

Most are a few edges long. One small search along the roads finds all of those at once, in less
time than the hierarchy needs for a single pair. The hierarchy finds the others.
"""

from cython import address, bint, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.pg_contraction.engine.geometry.metric import frame_at, squared, step
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.matching.candidates import Candidates
from cython.cimports.pg_contraction.engine.matching.links import SLOTS
from cython.cimports.pg_contraction.engine.matching.records import Label, State
from cython.cimports.pg_contraction.engine.runtime import (
    BY_KEY,
    NONE,
    Kernel,
    Queued,
    growing,
    heap_pop,
    heap_push,
    int32,
    int64,
    scramble,
)
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.path_finder import PathFinder
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class Links(Kernel):
    """Each search leaves a tree of labels. Label 0 is the rest of the source's own way."""

    def __init__(self, graph: SearchGraph, candidates: Candidates) -> None:
        job = candidates.job
        Kernel.__init__(self, job)
        self.road, self.candidates, self.moves = graph.road, candidates, Moves(graph.road, job)
        self.finder = PathFinder(
            PairSearch(graph, job), Locator(graph, None, job), has_details=False
        )
        self.label_memory = growing(job, address(self.labels), sizeof(Label))
        self.heap_memory = growing(job, address(self.heap), sizeof(Queued))
        self.slots, self.slot_of = self.int32s(SLOTS), self.int32s(SLOTS)
        self.count = self.size = self.hashed_count = 0

    def search_near(
        self, source: pointer[State], target: XY, radius: double, bound: double
    ) -> bint:
        """Searches for the ways within `radius` of a target, on routes up to `bound` long.

        It returns false if that takes too many labels.
        """
        frame = frame_at(target, self.candidates.lines.is_geographic)
        self.begin_at(source)
        self.heap_memory.hold(1)
        heap_push(self.heap, 0, self.labels[0].cost, 0, 0, BY_KEY)
        self.size = 1
        while self.size > 0:
            top = self.heap[0]
            heap_pop(self.heap, self.size, BY_KEY)
            self.size -= 1
            label = self.labels[top.vertex]
            if top.key > label.cost or label.length > bound:
                continue
            rest = step(frame.at, self.candidates.lines.spot_of(label.way ^ 1).at, frame.half_turn)
            if label.length + sqrt(squared(address(frame), rest.x, rest.y)) - radius > bound:
                continue
            self.moves.around(OUT, label.node)
            if self.count + self.moves.count > SLOTS // 2:
                return False
            for index in range(self.moves.count):
                move = self.moves.items[index]
                if move.cost < INFINITY:
                    self.offer(self.label_after(top.vertex, move.way, move.node, move.cost))
        return True

    def search_far(self, source: pointer[State], way: int32) -> int32:
        """Returns the label of a way, after the cheapest route onto it, or 0 if there is none."""
        self.begin_at(source)
        self.finder.pair.starts.locate_position(self.finder.locator.graph.positions[source.node])
        self.finder.pair.ends.locate_before(way)
        self.finder.pair.run(self.job)
        if self.finder.pair.search.cost == INFINITY:
            return 0
        self.finder.count = 0
        self.finder.add_found()
        self.label_memory.hold(self.finder.count + 2)
        for index in range(self.finder.count + 1):
            taken: int32 = self.finder.steps[index].way if index < self.finder.count else way
            node = self.road.node_after(self.labels[index].node, taken)
            self.labels[index + 1] = self.label_after(index, taken, node, self.road.cost(taken))
        self.count = self.finder.count + 2
        return self.count - 1

    def begin_at(self, source: pointer[State]) -> int32:
        for index in range(self.hashed_count):
            self.slots[self.slot_of[index]] = 0
        self.label_memory.hold(1)
        self.count, self.hashed_count, label = 1, 0, self.labels
        label.length = self.candidates.length_of(source.way) - source.offset
        label.cost = self.candidates.cost_along(source.way, label.length)
        label.way, label.node, label.parent, label.u_turns = source.way, source.node, NONE, 0
        return 0

    def label_after(self, parent: int32, way: int32, node: int32, cost: double) -> Label:
        label = self.labels[parent]
        label.cost += cost
        label.length += self.candidates.length_of(way)
        label.u_turns += way == self.road.back(label.way)
        label.way, label.node, label.parent = way, node, parent
        return label

    def offer(self, label: Label) -> int32:
        """Keeps the cheapest label of each way."""
        slot = self.slot_for(label.way)
        if self.slots[slot] == 0:
            self.label_memory.hold(self.count + 1)
            self.slot_of[self.hashed_count] = slot
            self.hashed_count += 1
            self.count += 1
            self.slots[slot] = self.count
        elif self.labels[self.slots[slot] - 1].cost <= label.cost:
            return 0
        self.labels[self.slots[slot] - 1] = label
        self.heap_memory.hold(self.size + 1)
        heap_push(self.heap, self.size, label.cost, self.slots[slot] - 1, 0, BY_KEY)
        self.size += 1
        return 0

    def slot_for(self, way: int32) -> int64:
        """Returns a way's slot in the hash table, which holds its label plus one."""
        slot: int64 = scramble(way) % SLOTS
        while self.slots[slot] != 0 and self.labels[self.slots[slot] - 1].way != way:
            slot = (slot + 1) % SLOTS
        return slot
