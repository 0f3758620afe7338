"""Matches all restrictions against a route's latest edges at once: an Aho-Corasick automaton."""

import os

from cython import address, cast, double, pointer, sizeof
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    View,
    int32,
    int64,
    scramble,
    sort_ids,
    uint64,
)
from cython.cimports.pg_contraction.engine.turns.automaton import ROOT, Prefix

from pg_contraction.errors import InputError


class Automaton(Kernel):
    def __init__(
        self, road: RoadGraph, paths: object, bounds: object, costs: object, job: Job
    ) -> None:
        Kernel.__init__(self, job)
        self.road = road
        path_view, bound_view, cost_view = View(paths, 8), View(bounds, 8), View(costs, 8)
        starts = bound_view.int64s()
        if bound_view.count != cost_view.count + 1 or starts[cost_view.count] != path_view.count:
            raise ValueError("the bounds do not fit the restrictions")
        job.check_count(path_view.count, b"edges in restrictions")
        self.allocate(address(self.prefixes), path_view.count + 1, sizeof(Prefix))
        self.count = 1
        self.seed = int.from_bytes(os.urandom(8), "little")
        self.mask = 15
        while self.mask < cast(uint64, 2 * path_view.count):
            self.mask = 2 * self.mask + 1
        self.table = self.int32s(self.mask + 1)
        for row in range(cost_view.count):
            length, cost = starts[row + 1] - starts[row], cost_view.doubles()[row]
            if length < 2:
                raise InputError(
                    "A restriction needs two or more edges", detail=f"Row {row + 1} has {length}."
                )
            if not cost >= 0:
                raise InputError(
                    "A restriction's cost must not be negative or NaN",
                    detail=f"Row {row + 1} has {cost}.",
                    hint="Infinity forbids a turn.",
                )
            self.add(path_view.int64s() + starts[row], length, cost)
        self.link()

    def add(self, path: pointer[int64], length: int64, cost: double) -> int32:
        for index in range(length):
            self.job.tick(8)
            if self.symbol_of(path[index]) == NONE:
                return 0
        prefix: int32 = ROOT
        for index in range(length):
            self.prefixes[prefix].goes_on = True
            symbol = self.symbol_of(path[index])
            slot = self.slot_for(prefix, symbol)
            if slot[0] == ROOT:
                slot[0], longer = self.count, self.prefixes + self.count
                longer.parent, longer.symbol, longer.length = prefix, symbol, index + 1
                self.count += 1
            prefix = slot[0]
        self.prefixes[prefix].cost += cost
        return 0

    def link(self) -> int32:
        """Shorter prefixes first, since each builds on its suffixes."""
        memory, scratch = Kernel(self.job), Buffer(self.job)
        lengths, order = memory.int64s(self.count), memory.int32s(self.count)
        for index in range(self.count):
            lengths[index], order[index] = self.prefixes[index].length, index
        sort_ids(lengths, order, self.count, scratch)
        for index in range(1, self.count):
            prefix = self.prefixes + order[index]
            if prefix.parent != ROOT:
                prefix.fallback = self.step(self.prefixes[prefix.parent].fallback, prefix.symbol)
            prefix.cost += self.prefixes[prefix.fallback].cost
            prefix.resume = (
                order[index] if prefix.goes_on else self.prefixes[prefix.fallback].resume
            )
            self.job.tick(1)
        return 0

    def slot_for(self, parent: int32, symbol: int32) -> pointer[int32]:
        slot = scramble((cast(uint64, parent) << 32 | cast(uint64, symbol)) ^ self.seed) & self.mask
        while self.table[slot] != ROOT:
            prefix = self.prefixes + self.table[slot]
            if prefix.parent == parent and prefix.symbol == symbol:
                break
            slot = (slot + 1) & self.mask
        return self.table + slot

    def step(self, prefix: int32, symbol: int32) -> int32:
        """The longest prefix that the route ends with, once it has taken one more edge."""
        while prefix != ROOT and self.slot_for(prefix, symbol)[0] == ROOT:
            prefix = self.prefixes[prefix].fallback
            self.job.tick(1)
        return self.slot_for(prefix, symbol)[0]
