"""Joins coordinates of the input: those that are equal, and ends within the tolerance."""

from cython import NULL, address, bint, nogil, sizeof
from cython.cimports.pg_contraction.engine.geometry.equal_points import first_equals
from cython.cimports.pg_contraction.engine.geometry.lines import new_lines
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.geometry.segment_tree import (
    SegmentTree,
    TreeSearch,
    add_tree,
)
from cython.cimports.pg_contraction.engine.linking.cuts import Cut, Cuts
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Kernel,
    Sections,
    int32,
    int64,
    sort_ids,
    sort_key,
)


def join_ends(cuts: Cuts) -> int32:
    """Joins the ends of lines, before any other cut is made.

    Ends join whatever their levels are.
    """
    join_equal(cuts, within_levels=False)
    if cuts.tolerance == 0:
        return 0
    job, memory = cuts.job, Kernel(cuts.job)
    owners = memory.int32s(cuts.count)
    count: int64 = 0
    for end in range(cuts.count):
        owners[count], root = end, cuts.root(end)
        count += root == end or cuts.items[root].spot.z != cuts.items[end].spot.z
        job.tick(1)
    # Each distinct end becomes a dot, which is a line of no length, so that a tree can hold it.
    job.check_count(2 * count, b"ends of lines")
    dots = new_lines(Sections(job, {}), count, 2 * count, 0, cuts.lines.is_geographic)
    for dot in range(count):
        dots.points[2 * dot] = dots.points[2 * dot + 1] = cuts.items[owners[dot]].spot.at
        dots.bounds[dot + 1] = 2 * dot + 2
        job.tick(1)
    flood = Flood(add_tree(dots, "dot", NULL, 0), cuts)
    flood.owners = owners
    with nogil:
        flood.join_all()
    return 0


def cut_at_shared_coordinates(cuts: Cuts) -> int32:
    lines, job = cuts.lines, cuts.job
    count: int64 = lines.bounds[lines.count]
    memory = first_equals(lines.points, count, sizeof(XY), lines.is_geographic, job)
    firsts, is_shared = memory.int32s(), Buffer(job, count)
    with nogil:
        for index in range(count):
            is_shared.data[firsts[index]] = firsts[index] != index
            job.tick(1)
        for line in range(lines.count):
            for index in range(lines.bounds[line] + 1, lines.bounds[line + 1] - 1):
                if is_shared.data[firsts[index]]:
                    cuts.add(line, index, 0)
                job.tick(1)
    return join_equal(cuts, within_levels=True)


def join_equal(cuts: Cuts, within_levels: bint) -> int32:
    """Joins the cuts that are at one place.

    With levels or heights, it sorts the cuts so that those that join are neighbours.
    """
    items, count, job = cuts.items, cuts.count, cuts.job
    memory, scratch = Kernel(job), Buffer(job)
    places = first_equals(address(items.spot.at), count, sizeof(Cut), cuts.lines.is_geographic, job)
    if not cuts.lines.heights and not (within_levels and cuts.has_levels):
        for cut in range(count):
            cuts.join(cut, places.int32s()[cut])
            job.tick(1)
        return 0
    keys, order = memory.int64s(count), memory.int32s(count)
    with nogil:
        for cut in range(count):
            keys[cut], order[cut] = sort_key(items[cut].spot.z), cut
            job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(count):
            keys[index] = places.int32s()[order[index]]
            keys[index] = keys[index] << 32 | cuts.levels[items[order[index]].line] * within_levels
            job.tick(1)
        sort_ids(keys, order, count, scratch)
        for index in range(1, count):
            if keys[index] == keys[index - 1] and cuts.are_as_high(
                items[order[index]].spot.z, items[order[index - 1]].spot.z
            ):
                cuts.join(order[index], order[index - 1])
            job.tick(1)
    return 0


class Flood(TreeSearch):
    """Takes out each dot that it finds, so that even a vast tolerance finds each just once."""

    def __init__(self, tree: SegmentTree, cuts: Cuts) -> None:
        TreeSearch.__init__(self, tree, cuts.job)
        self.cuts, self.limit = cuts, cuts.tolerance * cuts.tolerance
        self.taken, self.is_taken = self.int64s(tree.box_count), self.flags(tree.counts[0])
        self.pending = Column(self.job)

    def join_all(self) -> int32:
        for first in range(self.tree.counts[0]):
            if not self.is_taken[first]:
                self.take(first)
            while self.pending.count > 0:
                self.pending.count -= 1
                dot = self.tree.segments[self.pending.int64s()[self.pending.count]]
                self.origin = self.owners[dot.line]
                self.run(self.tree.lines.points[dot.start])
        return 0

    def take(self, index: int64) -> int32:
        self.is_taken[index] = True
        self.take_out(index, 1)
        return self.pending.put(index)

    def meet(self, index: int64) -> int32:
        if self.is_taken[index]:
            return 0
        dot = self.tree.segments[index]
        at, end = self.tree.lines.points[dot.start], self.owners[dot.line]
        if foot_on(address(self.frame), at, at).squared <= self.limit and self.cuts.are_as_high(
            self.cuts.items[self.origin].spot.z, self.cuts.items[end].spot.z
        ):
            self.cuts.join(self.origin, end)
            self.take(index)
        return 0
