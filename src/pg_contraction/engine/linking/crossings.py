"""Cuts lines where they cross or touch without sharing a coordinate."""

from cython import double
from cython.cimports.pg_contraction.engine.geometry.intersections import Intersections
from cython.cimports.pg_contraction.engine.geometry.records import XY, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree
from cython.cimports.pg_contraction.engine.linking.cuts import Cuts
from cython.cimports.pg_contraction.engine.runtime import int32


class Crossings(Intersections):
    def __init__(self, tree: SegmentTree, cuts: Cuts) -> None:
        Intersections.__init__(self, tree, cuts.job)
        self.cuts = cuts

    def meet(
        self, at: XY, one: Segment, along: double, other: Segment, other_along: double
    ) -> int32:
        if along in (0, 1) and other_along in (0, 1):  # which has been cut as a shared coordinate
            return 0
        if self.cuts.levels[one.line] == self.cuts.levels[other.line] and self.cuts.are_as_high(
            self.lines.spot_on(one.start, along).z, self.lines.spot_on(other.start, other_along).z
        ):
            self.cuts.join(self.cut(at, one, along), self.cut(at, other, other_along))
        return 0

    def cut(self, at: XY, segment: Segment, along: double) -> int32:
        """Cuts a segment at a crossing.

        Both lines get the very same coordinate, whatever their rounding.
        """
        cut = self.cuts.add(segment.line, segment.start, along)
        if 0 < along < 1:
            self.cuts.items[cut].spot.at = at
        return cut
