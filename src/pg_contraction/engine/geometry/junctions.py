"""Finds the coordinates that are one junction: equal ones, and those within a tolerance.

The result is a forest of `parents`, in which each tree is a junction.
"""

from cython import NULL, address, double, nogil, pointer, void
from cython.cimports.pg_contraction.engine.geometry.lines import Lines, new_lines
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.records import Cut
from cython.cimports.pg_contraction.engine.geometry.segment_tree import (
    SegmentTree,
    TreeSearch,
    add_tree,
)
from cython.cimports.pg_contraction.engine.runtime import (
    Column,
    Job,
    Kernel,
    Sections,
    int32,
    int64,
)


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
