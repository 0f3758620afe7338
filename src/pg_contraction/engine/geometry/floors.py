"""Looks for lines that lie above one another, which snapping cannot tell apart."""

from cython import NULL, bint, declare, double, nogil
from cython.cimports.libc.math import INFINITY, fmax, fmin
from cython.cimports.pg_contraction.engine.geometry.intersections import Intersections
from cython.cimports.pg_contraction.engine.geometry.line_list import LineList
from cython.cimports.pg_contraction.engine.geometry.lines import height_on
from cython.cimports.pg_contraction.engine.geometry.records import XY, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, add_tree
from cython.cimports.pg_contraction.engine.runtime import Job, int32, int64

from pg_contraction.shared.notices import FLOOR_HEIGHT, Heights

APART = declare(double, FLOOR_HEIGHT)
# For each segment. A notice is not worth the quadratic time that a huge junction would take.
MOST_COMPARISONS = declare(int64, 100)


def first_above_another(given: LineList, is_geographic: bint) -> Heights | None:
    low: double = INFINITY
    high: double = -INFINITY
    for index in range(given.bounds[given.count] if given.has_z else 0):
        low, high = fmin(low, given.heights[index]), fmax(high, given.heights[index])
        given.job.tick(1)
    if not high - low > APART:
        return None
    lines = given.as_lines(0, is_geographic)
    lines.heights = given.heights
    search = FloorSearch(add_tree(lines, "all", NULL, 0), given.job)
    with nogil:
        search.run()
    return Heights(search.at.x, search.at.y, search.low, search.high) if search.has_found else None


class FloorSearch(Intersections):
    def __init__(self, tree: SegmentTree, job: Job) -> None:
        Intersections.__init__(self, tree, job)
        self.has_found = False

    def wants_more(self) -> bint:
        return not self.has_found and self.comparisons < MOST_COMPARISONS * self.tree.counts[0]

    def meet(
        self, at: XY, one: Segment, along: double, other: Segment, other_along: double
    ) -> int32:
        z = height_on(self.lines.heights, one.start, along)
        other_z = height_on(self.lines.heights, other.start, other_along)
        if abs(z - other_z) > APART and not self.has_found:
            self.has_found, self.at = True, at
            self.low, self.high = min(z, other_z), max(z, other_z)
        return 0
