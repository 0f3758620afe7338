"""Finds where segments cross or touch, as a map shows them."""

from cython import address, bint, declare, double, pointer
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.geometry.metric import (
    are_equal,
    between,
    distance,
    flat_side,
    foot_on,
    frame_at,
    is_arc,
    step,
)
from cython.cimports.pg_contraction.engine.geometry.records import XY, Box, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import FAN, FAN_BITS, SegmentTree
from cython.cimports.pg_contraction.engine.geometry.sphere import (
    arc_of,
    blend,
    degrees_of,
    side_of_arc,
    vector_of,
)
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, int32, int64


class Intersections(Kernel):
    """Calls `meet` for each two segments that have a spot in common, unless one follows the other.

    Two that overlap meet at both ends of the overlap.
    """

    def __init__(self, tree: SegmentTree, job: Job) -> None:
        Kernel.__init__(self, job)
        self.tree, self.lines, self.comparisons = tree, tree.lines, 0

    def run(self) -> int32:
        for index in range(self.tree.counts[0]):
            if not self.wants_more():
                break
            self.own, self.box = self.tree.segments[index], self.tree.box_of(0, index)
            self.descend(self.tree.top, 0, index)
        return 0

    def wants_more(self) -> bint:
        return True

    def descend(self, level: int32, first: int64, after: int64) -> int32:
        """Searches up to FAN entries of a level, for the segments that come `after` one."""
        lowest: int64 = max(first, (after + 1) >> FAN_BITS * level)
        for index in range(lowest, min(first + FAN, self.tree.counts[level])):
            if not self.overlaps(self.tree.box_of(level, index)):
                continue
            if level > 0:
                self.descend(level - 1, index << FAN_BITS, after)
            elif abs(self.tree.segments[index].start - self.own.start) > 1:
                self.compare(self.tree.segments[index])
        return self.job.tick(FAN)

    def overlaps(self, box: Box) -> bint:
        if box.bottom > self.box.top or box.top < self.box.bottom:
            return False
        turns: int32 = self.lines.is_geographic
        for turn in range(-turns, turns + 1):
            if box.left + 360 * turn <= self.box.right and box.right + 360 * turn >= self.box.left:
                return True
        return False

    def compare(self, other: Segment) -> int32:
        self.comparisons += 1
        mine, theirs = self.lines.points + self.own.start, self.lines.points + other.start
        is_geographic = self.lines.is_geographic
        on_sphere = need_the_sphere(mine, theirs, is_geographic)
        my_sides, their_sides = declare(double[2]), declare(double[2])
        for end in range(2):
            my_sides[end] = side_of(mine[end], theirs, is_geographic, on_sphere)
            their_sides[end] = side_of(theirs[end], mine, is_geographic, on_sphere)
        if are_on_one_side(my_sides[0], my_sides[1]):
            return 0
        if are_on_one_side(their_sides[0], their_sides[1]):
            return 0
        if 0 not in (my_sides[0], my_sides[1], their_sides[0], their_sides[1]):
            return self.cross(other, on_sphere, fabs(their_sides[0]), fabs(their_sides[1]))
        for end in range(2):
            if my_sides[end] == 0:
                self.touch(self.own, end, other)
            if their_sides[end] == 0:
                self.touch(other, end, self.own)
        return 0

    def touch(self, one: Segment, end: int32, other: Segment) -> int32:
        """Reports an end of `one` that is in line with `other`, if it lies on it."""
        at, ends = self.lines.points[one.start + end], self.lines.points + other.start
        frame = frame_at(at, self.lines.is_geographic)
        foot = foot_on(address(frame), ends[0], ends[1])
        if foot.squared > 0:
            return 0
        if self.lines.heights and are_equal(ends[0], ends[1]):
            z = self.lines.heights[one.start + end]
            foot.along = self.lines.along_at_height(other.start, z)
        return self.meet(at, one, end, other, foot.along)

    def cross(self, other: Segment, on_sphere: bint, before: double, after: double) -> int32:
        """Reports where two segments cross.

        The ends of `other` lie as far as `before` and `after` from the own segment's line.
        """
        mine, theirs = self.lines.points + self.own.start, self.lines.points + other.start
        if on_sphere:
            at = degrees_of(blend(vector_of(theirs[0]), after, vector_of(theirs[1]), before))
        else:
            at = between(theirs[0], theirs[1], before / (before + after), self.lines.is_geographic)
            at.y = mine[0].y if mine[0].y == mine[1].y else at.y
        if mine[0].x == mine[1].x or theirs[0].x == theirs[1].x:
            at.x = mine[0].x if mine[0].x == mine[1].x else theirs[0].x
        along = self.along(self.own, at)
        if on_sphere and not 0 < along < 1:  # two great circles also cross at the antipode
            return 0
        return self.meet(at, self.own, along, other, self.along(other, at))

    def along(self, segment: Segment, at: XY) -> double:
        frame, ends = frame_at(at, self.lines.is_geographic), self.lines.points + segment.start
        return foot_on(address(frame), ends[0], ends[1]).along

    def meet(
        self, at: XY, one: Segment, along: double, other: Segment, other_along: double
    ) -> int32:
        return 0


def distance_between(one: pointer[XY], other: pointer[XY], is_geographic: bint) -> double:
    """Returns the least distance of two segments, which is at an end unless they cross."""
    on_sphere = need_the_sphere(one, other, is_geographic)
    least: double = INFINITY
    sides = declare(double[4])
    for index in range(4):
        at, ends = (one if index < 2 else other)[index & 1], other if index < 2 else one
        frame = frame_at(at, is_geographic)
        along = foot_on(address(frame), ends[0], ends[1]).along
        foot = between(ends[0], ends[1], along, is_geographic)
        least = min(least, distance(at, foot, is_geographic))
        sides[index] = side_of(at, ends, is_geographic, on_sphere)
    # Segments that are further apart than one is long can only seem to cross, at the antipode.
    is_near: bint = least <= distance(one[0], one[1], is_geographic)
    return 0 if is_near and sides[0] * sides[1] < 0 and sides[2] * sides[3] < 0 else least


def need_the_sphere(one: pointer[XY], other: pointer[XY], is_geographic: bint) -> bint:
    """Returns whether either of two segments is an arc."""
    return is_geographic and (
        is_arc(step(one[0], one[1], 180)) or is_arc(step(other[0], other[1], 180))
    )


def side_of(place: XY, ends: pointer[XY], is_geographic: bint, on_sphere: bint) -> double:
    """Returns a number that is positive on the left of a segment's line, zero on it, and in
    proportion to the distance.
    """
    if not on_sphere:
        return flat_side(place, ends[0], ends[1], 180 if is_geographic else INFINITY)
    arc = arc_of(ends[0], ends[1])
    return side_of_arc(address(arc), vector_of(place))


def are_on_one_side(one: double, other: double) -> bint:
    return (one > 0 and other > 0) or (one < 0 and other < 0)
