"""Finds the coordinates that are one junction: equal ones, and those within a tolerance.

The result is a forest of `parents`, in which each tree is a junction.
"""

import os

from cython import NULL, address, bint, cast, declare, double, nogil, p_char, pointer, sizeof, void
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.lines import Lines, new_lines
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, foot_on, wrapped
from cython.cimports.pg_contraction.engine.geometry.records import XY, Cut
from cython.cimports.pg_contraction.engine.geometry.segment_tree import (
    SegmentTree,
    TreeSearch,
    add_tree,
)
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Job,
    Kernel,
    Sections,
    int32,
    int64,
    prefetch,
    scramble,
    uint64,
)

# Unknown to users, so that no choice of coordinates can pile up in the table.
HASH_SEED = declare(uint64, int.from_bytes(os.urandom(8), "little"))


def first_equals(
    points: pointer[XY], count: int64, stride: int64, is_geographic: bint, job: Job
) -> Buffer:
    """For each point, the index (int32) of the first equal one. They lie `stride` bytes apart."""
    mask: uint64 = 15
    while mask < cast(uint64, 2 * count):
        mask = 2 * mask + 1
    firsts, table, bits = Buffer(job, 4 * count), Buffer(job, 4 * (mask + 1)), declare(uint64[2])
    slots, found = table.int32s(), firsts.int32s()
    with nogil:
        for index in range(count):
            point = plain(points, index, stride, is_geographic)
            memcpy(bits, address(point), sizeof(XY))
            found[index] = scramble(scramble(bits[0] ^ HASH_SEED) + bits[1]) & mask
            job.tick(1)
        for index in range(count):
            prefetch(slots + found[min(index + 16, count - 1)])
            point, slot = plain(points, index, stride, is_geographic), found[index]
            while slots[slot] != 0 and not are_equal(
                point, plain(points, slots[slot] - 1, stride, is_geographic)
            ):
                slot = (slot + 1) & mask
            if slots[slot] == 0:
                slots[slot] = index + 1
            found[index] = slots[slot] - 1
            job.tick(2)
    return firsts


def plain(points: pointer[XY], index: int64, stride: int64, is_geographic: bint) -> XY:
    """With one spelling for each place: no negative zero, and no longitude of -180."""
    point = cast(pointer[XY], cast(p_char, points) + index * stride)[0]
    if is_geographic:
        point.x = 180 if wrapped(point.x, 180) == -180 else wrapped(point.x, 180)
    point.x, point.y = point.x + 0.0, point.y + 0.0
    return point


def join_near(
    cuts: pointer[Cut], count: int64, parents: pointer[int32], tolerance: double, lines: Lines
) -> int32:
    """`parents` comes from `first_equals`. Each distinct coordinate becomes a line of no length."""
    job = lines.sections.job
    memory = Kernel(job)
    owners = memory.int32s(count)
    distinct: int64 = 0
    for cut in range(count):
        owners[distinct] = cut
        distinct += parents[cut] == cut
        job.tick(1)
    job.check_count(2 * distinct, b"ends of lines")
    dots = new_lines(Sections(job, {}), distinct, 2 * distinct, 0, lines.is_geographic)
    for dot in range(distinct):
        dots.points[2 * dot] = dots.points[2 * dot + 1] = cuts[owners[dot]].spot.at
        dots.bounds[dot + 1] = 2 * dot + 2
        job.tick(1)
    flood = Flood(add_tree(dots, "dot", NULL, 0), tolerance, job)
    flood.parents, flood.owners = parents, owners
    with nogil:
        flood.join_all()
    return 0


class Flood(TreeSearch):
    """Takes out each dot that it finds, so that even a vast tolerance finds each just once."""

    def __init__(self, tree: SegmentTree, tolerance: double, job: Job) -> None:
        TreeSearch.__init__(self, tree, job)
        self.limit = tolerance * tolerance
        self.taken, self.is_taken = self.int64s(tree.box_count), self.flags(tree.counts[0])
        self.pending = Column(job)

    def join_all(self) -> int32:
        for first in range(self.tree.counts[0]):
            if self.is_taken[first]:
                continue
            self.origin = self.owners[self.tree.segments[first].line]
            self.is_taken[first] = True
            self.take_out(first)
            self.pending.put(first)
            while self.pending.count > 0:
                self.pending.count -= 1
                dot = self.tree.segments[self.pending.int64s()[self.pending.count]]
                self.run(self.tree.lines.points[dot.start])
        return 0

    def meet(self, index: int64) -> int32:
        dot = self.tree.segments[index]
        at = self.tree.lines.points[dot.start]
        if not self.is_taken[index] and foot_on(address(self.frame), at, at).squared <= self.limit:
            self.is_taken[index] = True
            self.take_out(index)
            self.pending.put(index)
            join(self.parents, self.origin, self.owners[dot.line])
        return 0


def root_of(parents: pointer[int32], member: int32) -> int32:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member


def join(parents: pointer[int32], one: int32, other: int32) -> void:
    one, other = root_of(parents, one), root_of(parents, other)
    parents[max(one, other)] = min(one, other)
