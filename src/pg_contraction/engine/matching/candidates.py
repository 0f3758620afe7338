"""Where on the roads an observation may have been."""

from cython import address, bint, double, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.geometry.islands import is_open_street
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.records import XY, Foot, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, TreeSearch
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.matching.candidates import (
    KEPT_LENGTHS,
    MOST_SPOTS,
    NearSpot,
)
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, int32, int64

from pg_contraction.engine.routing import Router


class NearSpots(TreeSearch):
    """Searches one tree, and sorts what it finds into a list that it may share with another."""

    def __init__(self, road: RoadGraph, tree: SegmentTree, job: Job) -> None:
        TreeSearch.__init__(self, tree, job)
        self.road = road

    def add_to(self, spots: pointer[NearSpot], count: int64, at: XY, radius: double) -> int64:
        """Returns the new number of spots, which are the nearest first."""
        self.spots, self.count = spots, count
        self.limit = spots[count - 1].foot.squared if count == MOST_SPOTS else radius * radius
        self.run(at)
        return self.count

    def meet(self, index: int64) -> int32:
        segment = self.tree.segments[index]
        ends = self.tree.lines.points + segment.start
        foot = foot_on(address(self.frame), ends[0], ends[1])
        if foot.squared > self.limit or not is_open_street(self.road, segment.line):
            return 0
        if not self.is_nearest_of_its_run(segment, foot):
            return 0
        slot: int64 = min(self.count, MOST_SPOTS - 1)
        self.count = slot + 1
        while slot > 0 and self.spots[slot - 1].foot.squared > foot.squared:
            self.spots[slot] = self.spots[slot - 1]
            slot -= 1
        self.spots[slot].foot, self.spots[slot].segment = foot, segment
        if self.count == MOST_SPOTS:
            self.limit = self.spots[MOST_SPOTS - 1].foot.squared
        return 0

    def is_nearest_of_its_run(self, segment: Segment, foot: Foot) -> bint:
        """Returns whether the line moves away from a foot on both sides.

        Of two segments that are nearest at the corner between them, the first counts.
        """
        bounds, ends = self.tree.lines.bounds + segment.line, self.tree.lines.points + segment.start
        if foot.along == 0 and segment.start > bounds[0]:
            return False
        if foot.along == 1 and segment.start + 2 < bounds[1]:
            return foot_on(address(self.frame), ends[1], ends[2]).along == 0
        return True


class Candidates(Kernel):
    """Lists the nearest spots of the open ways. A line that passes by twice has two."""

    def __init__(self, router: Router, job: Job) -> None:
        Kernel.__init__(self, job)
        mainland, islands = router.require_location_index().trees
        self.road, self.lines, self.count = router.road, router.lines, 0
        self.mainland = NearSpots(self.road, mainland, job)
        self.islands = NearSpots(self.road, islands, job)
        self.measured_edges, self.lengths = self.int32s(KEPT_LENGTHS), self.doubles(KEPT_LENGTHS)

    def find(self, at: XY, radius: double) -> int32:
        self.count, found = 0, self.mainland.add_to(self.spots, 0, at, radius)
        for index in range(self.islands.add_to(self.spots, found, at, radius)):
            segment, foot = self.spots[index].segment, self.spots[index].foot
            fraction = self.lines.fraction_at(segment.line, segment.start, foot.along)
            length = self.length_of(2 * segment.line)
            self.job.tick(self.lines.bounds[segment.line + 1] - self.lines.bounds[segment.line])
            for is_back in range(2):
                candidate = self.items + self.count
                candidate.way = self.road.back(2 * segment.line) if is_back else 2 * segment.line
                candidate.offset = (1 - fraction if is_back else fraction) * length
                candidate.length, candidate.squared = length, foot.squared
                self.count += self.road.cost(candidate.way) < INFINITY
        return 0

    def length_of(self, way: int32) -> double:
        """Returns the length of a way's line, and keeps it until another takes its slot."""
        edge, slot = way >> 1, (way >> 1) % KEPT_LENGTHS
        if self.measured_edges[slot] != edge + 1:
            self.measured_edges[slot], self.lengths[slot] = edge + 1, self.lines.total_length(edge)
        return self.lengths[slot]

    def cost_along(self, way: int32, length: double) -> double:
        whole = self.length_of(way)
        return self.road.cost(way) * length / whole if whole > 0 else 0
