"""Chooses the state in which a route passes each of its stops, so that the whole is the cheapest.

The cheapest way to a stop may lead away from the next. So each state at a stop keeps its own best
route so far, as in Viterbi's algorithm. Where no route goes on, the next stop starts afresh.
"""

from cython import address, cast, double, nogil, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Column,
    Kernel,
    growing,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.pair_search import OnePair
from cython.cimports.pg_contraction.engine.searches.records import FIRST_POINT, Passage


class Passages(Kernel):
    def __init__(self, pair: OnePair, stops: Column) -> None:
        Kernel.__init__(self, pair.job)
        self.pair, self.states, self.count = pair, Column(pair.job), 0
        self.locator = pair.starts.locator
        self.memory = growing(self.job, address(self.items), sizeof(Passage))
        self.bounds, self.chosen = self.int64s(stops.count + 1), self.int32s(stops.count)
        ids = stops.int64s()
        with nogil:
            for stop in range(stops.count):
                if stop > 0:
                    self.go_on(ids[stop - 1], ids[stop], self.bounds[stop - 1], self.bounds[stop])
                if self.count == self.bounds[stop]:
                    self.add(NONE, 0, NONE)
                self.bounds[stop + 1] = self.count
            passage: int64 = NONE
            for stop in range(stops.count - 1, -1, -1):
                passage = self.cheapest(stop) if passage == NONE else passage
                self.chosen[stop], passage = self.items[passage].state, self.items[passage].before
                self.job.tick(1)

    def go_on(self, start: int64, end: int64, first: int64, after: int64) -> int32:
        """Adds the passages of `end`, from those of `start`."""
        if self.locator.location_of(start) == self.locator.location_of(end):
            for before in range(first, after):
                self.add(self.items[before].state, self.items[before].cost, before)
            return 0
        self.list_states(self.locator.location_of(end))
        for index in range(self.states.count):
            self.pair.ends.state = self.states.int64s()[index]
            best: double = INFINITY
            best_before: int64 = NONE
            for before in range(first, after):
                self.pair.starts.state = self.items[before].state
                self.pair.find(start, end, self.job)
                if self.items[before].cost + self.pair.search.cost < best:
                    best, best_before = self.items[before].cost + self.pair.search.cost, before
            if best < INFINITY:
                self.add(self.pair.ends.state, best, best_before)
        return 0

    def list_states(self, location: int32) -> int32:
        """Lists the states that end at a vertex, or with a way that a point lies on."""
        self.states.count = 0
        for is_back in range(1 if location > NONE else 0 if location == NONE else 2):
            vertex, way = location, cast(int32, NONE)
            if location < NONE:
                point = self.locator.points.points + (FIRST_POINT - location)
                way = self.locator.points.way_of(point, is_back)
                if not self.locator.points.lies_on(point, way):
                    continue
                vertex = self.locator.road.head(way)
            self.locator.moves.at_vertex(IN, vertex)
            for index in range(self.locator.moves.count):
                state = self.locator.moves.items[index].node
                if way == NONE or way == self.locator.road.last_way(state):
                    self.states.put(state)
        return 0

    def add(self, state: int32, cost: double, before: int64) -> int32:
        self.memory.hold(self.count + 1)
        passage = self.items + self.count
        passage.state, passage.cost, passage.before = state, cost, before
        self.count += 1
        return self.job.tick(1)

    def cheapest(self, stop: int64) -> int64:
        best = self.bounds[stop]
        for passage in range(best + 1, self.bounds[stop + 1]):
            best = passage if self.items[passage].cost < self.items[best].cost else best
        return best
