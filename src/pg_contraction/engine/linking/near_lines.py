"""Cuts each line that passes within the tolerance of a junction's ends, once for that junction."""

from cython import address, bint, declare, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, flat_foot_on, foot_on
from cython.cimports.pg_contraction.engine.geometry.records import Foot
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, TreeSearch
from cython.cimports.pg_contraction.engine.linking.cuts import Cuts
from cython.cimports.pg_contraction.engine.linking.near_lines import Nearest
from cython.cimports.pg_contraction.engine.runtime import NONE, Column, int32, int64

# So many of a junction's ends compete for a line. Each later one takes the segments that it meets
# out of the tree, or else many ends among many lines would take quadratic time.
CROWD = declare(int32, 16)


class NearLines(TreeSearch):
    def __init__(self, tree: SegmentTree, cuts: Cuts) -> None:
        TreeSearch.__init__(self, tree, cuts.job)
        self.cuts, self.lines, self.limit = cuts, cuts.lines, cuts.tolerance * cuts.tolerance
        self.taken, self.is_taken = self.int64s(tree.box_count), self.flags(tree.counts[0])
        self.junction = self.end = NONE
        self.met, self.taken_out = Column(self.job), Column(self.job)
        self.allocate(address(self.nearest), tree.lines.count, sizeof(Nearest))
        for line in range(tree.lines.count):
            self.nearest[line].junction = NONE
            self.job.tick(1)
        self.later = self.filled_int32s(cuts.count, NONE)
        for cut in range(cuts.count - 1, -1, -1):
            root = cuts.root(cut)
            if root != cut:
                self.later[cut], self.later[root] = self.later[root], cut
            self.job.tick(1)

    def cut_all(self) -> int32:
        for end in range(self.cuts.end_count):
            if self.cuts.root(end) == end:
                self.search_around(end)
                self.add_cuts()
        return 0

    def search_around(self, junction: int32) -> int32:
        items, levels = self.cuts.items, self.cuts.levels
        self.junction = cut = junction
        while cut != NONE:
            nearest = self.nearest + items[cut].line
            nearest.junction, nearest.segment = junction, NONE
            cut = self.later[cut]
            self.job.tick(1)
        searches: int64 = 0
        cut = junction
        while 0 <= cut < self.cuts.end_count:
            if searches == 0 or not (
                are_equal(items[cut].spot.at, items[self.end].spot.at)
                and items[cut].spot.z == items[self.end].spot.z
                and levels[items[cut].line] == levels[items[self.end].line]
            ):
                self.end, self.is_crowded = cut, searches >= CROWD
                self.run(items[cut].spot.at)
                searches += 1
            cut = self.later[cut]
        for index in range(self.taken_out.count):
            self.is_taken[self.taken_out.int64s()[index]] = False
            self.take_out(self.taken_out.int64s()[index], -1)
            self.job.tick(1)
        self.taken_out.count = 0
        return 0

    def add_cuts(self) -> int32:
        for index in range(self.met.count):
            line = self.met.int64s()[index]
            nearest = self.nearest + line
            cut = self.cuts.add(line, nearest.segment, nearest.along)
            if nearest.squared == 0 and 0 < nearest.along < 1:
                self.cuts.items[cut].spot.at = self.cuts.items[nearest.end].spot.at
            self.cuts.join(cut, self.junction)
        self.met.count = 0
        return 0

    def meet(self, index: int64) -> int32:
        segment = self.tree.segments[index]
        nearest = self.nearest + segment.line
        if self.is_taken[index]:
            return 0
        if nearest.junction != self.junction or nearest.segment != NONE:
            if self.cuts.levels[segment.line] != self.cuts.levels[self.cuts.items[self.end].line]:
                return 0
            foot = self.foot_of(segment.start)
            if foot.squared > self.limit or foot.squared == INFINITY:
                return 0
            if nearest.junction != self.junction:
                nearest.junction, nearest.squared = self.junction, INFINITY
                self.met.put(segment.line)
            wins_a_tie: bint = nearest.end == self.end and segment.start < nearest.segment
            if foot.squared < nearest.squared or (foot.squared == nearest.squared and wins_a_tie):
                nearest.squared, nearest.along = foot.squared, foot.along
                nearest.segment, nearest.end = segment.start, self.end
        if self.is_crowded:
            self.is_taken[index] = True
            self.take_out(index, 1)
            self.taken_out.put(index)
        return 0

    def foot_of(self, segment: int32) -> Foot:
        """Returns a segment's spot that is nearest to the end.

        It is infinitely far if the segment is too high or too low.
        """
        z = self.cuts.items[self.end].spot.z
        ends = self.lines.points + segment
        # An end that was put on a segment on a map lies on it, even if its great circle is afar.
        foot = flat_foot_on(address(self.frame), ends[0], ends[1])
        if self.lines.is_geographic and foot.squared > 0:
            foot = foot_on(address(self.frame), ends[0], ends[1])
        if not self.lines.heights or foot.squared > self.limit:
            return foot
        if are_equal(ends[0], ends[1]) or not self.cuts.are_as_high(
            z, self.lines.spot_on(segment, foot.along).z
        ):  # a lift or a steep stair may be as near at the right height
            foot.along = self.lines.along_at_height(segment, z)
            spot = self.lines.spot_on(segment, foot.along)
            foot.squared = foot_on(address(self.frame), spot.at, spot.at).squared
            if not self.cuts.are_as_high(z, spot.z):
                foot.squared = INFINITY
        return foot
