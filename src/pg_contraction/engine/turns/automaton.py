"""Matches all restrictions against a route's latest edges at once: an Aho-Corasick automaton."""

import os

from cython import address, cast, pointer, sizeof
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Kernel,
    int32,
    int64,
    scramble,
    sort_ids,
    uint64,
)
from cython.cimports.pg_contraction.engine.turns.automaton import ROOT, Prefix
from cython.cimports.pg_contraction.engine.turns.walks import Walks


class Automaton(Kernel):
    def __init__(self, walks: Walks) -> None:
        Kernel.__init__(self, walks.job)
        self.allocate(address(self.prefixes), walks.spelled.count + 1, sizeof(Prefix))
        self.count = 1
        self.seed = int.from_bytes(os.urandom(8), "little")
        self.mask = 15
        while self.mask < cast(uint64, 2 * walks.spelled.count):
            self.mask = 2 * self.mask + 1
        self.table = self.int32s(self.mask + 1)
        bounds = walks.spelled_bounds.int64s()
        for index in range(walks.rows.count):
            row, length = walks.rows.int64s()[index], bounds[index + 1] - bounds[index]
            whole = self.prefixes + self.add(walks.spelled.int64s() + bounds[index], length)
            # Edges that share an id may give one restriction the same spelling twice.
            if whole.rows_counted <= row:
                whole.cost += walks.costs.doubles()[row]
                whole.rows_counted = row + 1
        self.link()

    def add(self, symbols: pointer[int64], length: int64) -> int32:
        """Returns the prefix that is all of them."""
        prefix: int32 = ROOT
        for index in range(length):
            self.prefixes[prefix].goes_on = True
            slot = self.slot_for(prefix, symbols[index])
            if slot[0] == ROOT:
                slot[0], longer = self.count, self.prefixes + self.count
                longer.parent, longer.symbol, longer.length = prefix, symbols[index], index + 1
                self.count += 1
            prefix = slot[0]
            self.job.tick(4)
        return prefix

    def link(self) -> int32:
        """Computes the failure links. Shorter prefixes first, since each builds on its suffixes."""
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
        """Returns the longest prefix that the route ends with, once it has taken one more edge."""
        while prefix != ROOT and self.slot_for(prefix, symbol)[0] == ROOT:
            prefix = self.prefixes[prefix].fallback
            self.job.tick(1)
        return self.slot_for(prefix, symbol)[0]
