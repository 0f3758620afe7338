"""Lines as they are stored: line i has the coordinates from `bounds[i]` up to `bounds[i + 1]`.

A *segment* runs from one coordinate to the next, and goes by the index of the first.
"""

from cython import NULL, address, bint, declare, double, pointer, sizeof
from cython.cimports.libc.math import hypot
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.metric import between, distance
from cython.cimports.pg_contraction.engine.geometry.records import XY, Spot
from cython.cimports.pg_contraction.engine.runtime import Sections, int32, int64, scramble, uint64

# A cut this close to a coordinate is that coordinate, but for the rounding of its fraction.
ROUNDING = declare(double, 1e-13)


class Lines:
    def __init__(self, sections: Sections) -> None:
        self.sections, space = sections, declare(pointer[int64])
        sections.bind("line_points", address(self.points), sizeof(XY))
        self.heights = NULL
        self.count = sections.bind("line_bounds", address(self.bounds), 4) - 1
        sections.bind("line_space", address(space), 8)
        self.srid, self.is_geographic = space[0], space[1] != 0

    def length(self, segment: int64) -> double:
        flat = distance(self.points[segment], self.points[segment + 1], self.is_geographic)
        if self.heights == NULL:
            return flat
        return hypot(flat, self.heights[segment + 1] - self.heights[segment])

    def total_length(self, line: int32) -> double:
        total: double = 0
        for segment in range(self.bounds[line], self.bounds[line + 1] - 1):
            total += self.length(segment)
        return total

    def fraction_at(self, line: int32, segment: int32, along: double) -> double:
        """Returns the fraction of a line at a spot `along` one of its segments.

        It is exact at both ends.
        """
        if self.bounds[line + 1] - self.bounds[line] == 2:
            return along
        before: double = 0
        total: double = 0
        for index in range(self.bounds[line], self.bounds[line + 1] - 1):
            length = self.length(index)
            if index == segment:
                before = total + along * length
            total += length
        return before / total if total > 0 else 0

    def spot_at(self, line: int32, fraction: double) -> Spot:
        first, last = self.bounds[line], self.bounds[line + 1] - 2
        if first == last or not 0 < fraction < 1:
            return self.spot_on(first if fraction <= 0 else last, fraction)
        total = self.total_length(line)
        rest: double = fraction * total
        for segment in range(first, last + 1):
            length = self.length(segment)
            if rest < length - ROUNDING * total:
                return self.spot_on(segment, rest / length if rest > ROUNDING * total else 0)
            rest -= length
        return self.spot_on(last, 1)

    def spot_on(self, segment: int32, along: double) -> Spot:
        spot = declare(Spot)
        spot.at = between(self.points[segment], self.points[segment + 1], along, self.is_geographic)
        spot.segment = segment + (along >= 1)
        spot.z = 0 if self.heights == NULL else height_on(self.heights, segment, along)
        return spot

    def along_at_height(self, segment: int32, z: double) -> double:
        """Returns where a segment comes nearest to a height. For lines that have heights."""
        rise: double = self.heights[segment + 1] - self.heights[segment]
        return max(0.0, min((z - self.heights[segment]) / rise, 1.0)) if abs(rise) > 0 else 0


def height_on(heights: pointer[double], segment: int32, along: double) -> double:
    if along <= 0 or along >= 1:
        return heights[segment + (along >= 1)]
    return heights[segment] + along * (heights[segment + 1] - heights[segment])


def fingerprint(lines: Lines, line: int32, from_the_end: bint) -> uint64:
    """Returns a hash of a line's coordinates, of 61 bits."""
    mixed: uint64 = 0
    bits, first, last = declare(uint64[2]), lines.bounds[line], lines.bounds[line + 1] - 1
    for index in range(last - first + 1):
        memcpy(bits, lines.points + (last - index if from_the_end else first + index), 16)
        mixed = scramble(scramble(mixed + bits[0] + 1) + bits[1] + 1)
    return mixed >> 3


def new_lines(
    sections: Sections, count: int64, point_count: int64, srid: int64, is_geographic: bint
) -> Lines:
    """Adds the sections of lines whose coordinates and bounds are all zero."""
    unused, space = declare(pointer[int32]), declare(pointer[int64])
    sections.add("line_points", address(unused), point_count, sizeof(XY))
    sections.add("line_bounds", address(unused), count + 1, 4)
    sections.add("line_space", address(space), 2, 8)
    space[0], space[1] = srid, is_geographic
    return Lines(sections)
