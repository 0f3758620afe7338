"""Chooses the cuts at which edges begin and end.

A line is cut once for each junction, unless it passes the very same place again. Two cuts of one
junction would otherwise make a loop of the stretch between them, which every route could skip.
"""

from cython import bint, declare, double, nogil
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.geometry.metric import distance, rounding, step
from cython.cimports.pg_contraction.engine.linking.cuts import Cuts
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Kernel,
    int32,
    int64,
    sort_ids,
    sort_key,
)

# A crossing at a flat angle magnifies the rounding of coordinates.
SLACK = declare(double, 16)


class Selection(Kernel):
    """Selects the cuts to keep.

    `kept` has the cuts line by line, from each one's first coordinate to its last.
    """

    def __init__(self, cuts: Cuts) -> None:
        Kernel.__init__(self, cuts.job)
        self.cuts, self.count, self.kept = cuts, cuts.count, self.int32s(cuts.count)
        self.chosen, self.sizes = self.int32s(cuts.count), self.int32s(cuts.count)
        self.sort()
        with nogil:
            self.join_repeats()
            self.select()

    def sort(self) -> int32:
        """Sorts the cuts along their lines.

        A line's ends come before and after all other cuts that lie on them.
        """
        memory, scratch, items = Kernel(self.job), Buffer(self.job), self.cuts.items
        if self.count == self.cuts.end_count:
            for cut in range(self.count):
                self.kept[cut] = cut
            return self.job.tick(self.count)
        keys = memory.int64s(self.count)
        with nogil:
            for cut in range(self.count):
                is_last: bint = cut < self.cuts.end_count and cut & 1
                keys[cut], self.kept[cut] = 1 if is_last else sort_key(items[cut].along), cut
                self.job.tick(1)
            sort_ids(keys, self.kept, self.count, scratch)
            for index in range(self.count):
                keys[index] = items[self.kept[index]].spot.segment
                self.job.tick(1)
            sort_ids(keys, self.kept, self.count, scratch)
        return 0

    def join_repeats(self) -> int32:
        """Joins the cuts that were made for different reasons, but have fallen on one spot."""
        items = self.cuts.items
        for index in range(1, self.count):
            one, later = self.kept[index - 1], self.kept[index]
            if items[one].line == items[later].line and self.repeats(one, later):
                z, other_z = items[one].spot.z, items[later].spot.z
                if fabs(z - other_z) <= 1e-12 * (fabs(z) + 1):
                    self.cuts.join(one, later)
            self.job.tick(1)
        return 0

    def select(self) -> int32:
        kept = self.kept
        count: int64 = 0
        first: int64 = 0
        for line in range(self.cuts.lines.count):
            last = first
            while kept[last] != 2 * line + 1:
                last += 1
            if last > first + 1:
                self.choose(first, last)
            for index in range(first, last + 1):
                cut = kept[index]
                if index in (first, last) or self.is_needed(cut, kept[count - 1], kept[last]):
                    kept[count] = cut
                    count += 1
                    self.sizes[self.cuts.root(cut)] += 1
            first = last + 1
        self.count = 0
        for index in range(count):
            if kept[index] < self.cuts.end_count or self.sizes[self.cuts.root(kept[index])] > 1:
                kept[self.count] = kept[index]
                self.count += 1
            self.job.tick(1)
        return 0

    def choose(self, first: int64, last: int64) -> int32:
        """Chooses a cut for each junction on one line, whose ends are at these two indices of
        `kept`.
        """
        for index in range(first, last + 1):
            self.chosen[self.cuts.root(self.kept[index])] = self.kept[index]
        for index in range(last, first - 1, -1):
            cut = self.kept[index]
            chosen = self.chosen + self.cuts.root(cut)
            if chosen[0] != cut and self.offset(cut) <= self.offset(chosen[0]):
                chosen[0] = cut
            self.job.tick(2)
        return 0

    def offset(self, cut: int32) -> double:
        """Returns how far a cut is from its junction's first, so that two copies of a road choose
        alike.

        Ends win.
        """
        if cut < self.cuts.end_count:
            return -1
        root, is_geographic = self.cuts.root(cut), self.cuts.lines.is_geographic
        return distance(self.cuts.items[cut].spot.at, self.cuts.items[root].spot.at, is_geographic)

    def is_needed(self, cut: int32, before: int32, end: int32) -> bint:
        """Returns whether a cut within a line is kept, given the last one that was kept and the
        line's end.
        """
        root = self.cuts.root(cut)
        if root == self.cuts.root(before) and self.repeats(before, cut):
            return False
        if root == self.cuts.root(end) and self.coincide(cut, end):
            return not self.repeats(cut, end)
        return self.coincide(cut, self.chosen[root])

    def coincide(self, one: int32, other: int32) -> bint:
        """Returns whether two cuts are at one place on the map, but for rounding."""
        cut, half_turn = self.cuts.items + one, 180 if self.cuts.lines.is_geographic else INFINITY
        way = step(cut.spot.at, self.cuts.items[other].spot.at, half_turn)
        ends = self.cuts.lines.points + min(
            cut.spot.segment, self.cuts.lines.bounds[cut.line + 1] - 2
        )
        return fabs(way.x) + fabs(way.y) <= SLACK * rounding(ends[0], ends[1])

    def repeats(self, one: int32, later: int32) -> bint:
        """Returns whether a line gets from one cut to a later one without moving on the map."""
        steps = self.cuts.items[later].spot.segment - self.cuts.items[one].spot.segment
        return steps <= 1 and self.coincide(one, later)
