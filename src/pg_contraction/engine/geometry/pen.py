"""Draws pieces of lines as one LINESTRING in EWKB."""

import sys

from cython import address, bint, char, declare, double, sizeof
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal
from cython.cimports.pg_contraction.engine.geometry.records import LINESTRING, XY, Spot
from cython.cimports.pg_contraction.engine.runtime import Blobs, int32, uint32

BYTE_ORDER = declare(char, sys.byteorder == "little")
HAS_SRID = declare(uint32, 1 << 29)


class Pen:
    """Without lines, each of its values has no bytes."""

    def __init__(self, lines: Lines | None, page: Blobs) -> None:
        self.lines, self.page = lines, page
        self.count = self.count_place = 0

    def begin(self) -> int32:
        if self.lines is None:
            return 0
        words = declare(uint32[2])
        words[0], words[1] = LINESTRING | (HAS_SRID if self.lines.srid else 0), self.lines.srid
        self.page.append(address(BYTE_ORDER), 1)
        self.page.append(words, 8 if self.lines.srid else 4)
        self.count, self.count_place = 0, self.page.used
        return self.page.append(address(self.count), 4)

    def add(self, point: XY) -> int32:
        return 0 if self.count > 0 and are_equal(point, self.last) else self.write(point)

    def write(self, point: XY) -> int32:
        self.last = point
        self.count += 1
        self.page.job.check_count(self.count, b"coordinates")
        return self.page.append(address(point), sizeof(XY))

    def draw(self, start: Spot, end: Spot, is_backward: bint) -> int32:
        """Between two spots of one line."""
        self.add(start.at)
        if is_backward:
            for index in range(start.segment, end.segment, -1):
                self.add(self.lines.points[index])
        else:
            for index in range(start.segment + 1, end.segment + 1):
                self.add(self.lines.points[index])
        self.page.job.tick(1 + abs(end.segment - start.segment))
        return self.add(end.at)

    def follow(self, way: int32, low: double, high: double) -> int32:
        """From one share of a way to a later one."""
        if self.lines is None:
            return 0
        start, end = self.lines.spot_of(way), self.lines.spot_of(way ^ 1)
        if low > 0:
            start = self.lines.spot_at(way >> 1, 1 - low if way & 1 else low)
        if high < 1:
            end = self.lines.spot_at(way >> 1, 1 - high if way & 1 else high)
        return self.draw(start, end, way & 1)

    def end(self) -> int32:
        if self.lines is not None:
            if self.count == 1:  # a line needs two, though it has no length
                self.write(self.last)
            memcpy(self.page.data + self.count_place, address(self.count), 4)
        return self.page.end_value()
