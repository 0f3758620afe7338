"""Draws pieces of lines as one LINESTRING in EWKB, or as the parts of a MULTILINESTRING."""

import sys

from cython import NULL, address, bint, char, declare, double, sizeof
from cython.cimports.libc.math import fabs, rint
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal
from cython.cimports.pg_contraction.engine.geometry.records import (
    LINESTRING,
    MULTILINESTRING,
    XY,
    Spot,
)
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import Blobs, Job, View, int32, uint32

BYTE_ORDER = declare(char, sys.byteorder == "little")
HAS_SRID, HAS_Z = declare(uint32, 1 << 29), declare(uint32, 1 << 31)


class Pen:
    """Writes lines as EWKB. Without lines, each of its values has no bytes.

    One that `unwraps` lets longitudes go on beyond 180, so that no line jumps across the map.
    """

    def __init__(self, lines: Lines | None, page: Blobs, unwraps: bint = True) -> None:
        self.lines, self.page = lines, page
        self.unwraps = unwraps and lines is not None and lines.is_geographic
        self.count = self.count_index = 0

    def begin(self) -> int32:
        return 0 if self.lines is None else self.write_head(LINESTRING, self.lines.srid, 0)

    def begin_parts(self, count: uint32) -> int32:
        """Begins a MULTILINESTRING. Each part runs from `begin_part` to `end_part`."""
        return self.write_head(MULTILINESTRING, self.lines.srid, count)

    def begin_part(self) -> int32:
        return self.write_head(LINESTRING, 0, 0)

    def write_head(self, kind: uint32, srid: uint32, count: uint32) -> int32:
        words = declare(uint32[2])
        words[0], words[1] = kind | (HAS_SRID if srid else 0), srid
        words[0] |= 0 if self.lines.heights == NULL else HAS_Z
        self.page.append(address(BYTE_ORDER), 1)
        self.page.append(words, 8 if srid else 4)
        self.count, self.count_index = count, self.page.used
        return self.page.append(address(self.count), 4)

    def add(self, spot: Spot) -> int32:
        if self.count == 0:
            return self.write(spot)
        if self.unwraps and fabs(spot.at.x - self.last.at.x) > 180:
            spot.at.x += 360 * rint((self.last.at.x - spot.at.x) / 360)
        return 0 if are_equal(spot.at, self.last.at) and spot.z == self.last.z else self.write(spot)

    def write(self, spot: Spot) -> int32:
        self.last = spot
        self.count += 1
        self.page.job.check_count(self.count, b"coordinates")
        self.page.append(address(spot.at), sizeof(XY))
        return 0 if self.lines.heights == NULL else self.page.append(address(spot.z), 8)

    def draw(self, start: Spot, end: Spot, is_backward: bint) -> int32:
        """Draws a line between two of its spots."""
        self.add(start)
        if is_backward:
            for index in range(start.segment, end.segment, -1):
                self.add(self.lines.coordinate(index))
        else:
            for index in range(start.segment + 1, end.segment + 1):
                self.add(self.lines.coordinate(index))
        self.page.job.tick(1 + abs(end.segment - start.segment))
        return self.add(end)

    def follow(self, way: int32, low: double, high: double) -> int32:
        """Draws a way from one share of it to a later one."""
        if self.lines is None:
            return 0
        start, end = self.lines.spot_of(way), self.lines.spot_of(way ^ 1)
        if low > 0:
            start = self.lines.spot_at(way >> 1, 1 - low if way & 1 else low)
        if high < 1:
            end = self.lines.spot_at(way >> 1, 1 - high if way & 1 else high)
        return self.draw(start, end, way & 1)

    def end_part(self) -> int32:
        if self.count == 1:  # a line needs two, though it has no length
            self.write(self.last)
        memcpy(self.page.data + self.count_index, address(self.count), 4)
        return 0

    def end(self) -> int32:
        if self.lines is not None:
            self.end_part()
        return self.page.end_value()


def draw_edges(road: RoadGraph, lines: Lines, edge_ids: object, job: Job) -> list[bytes]:
    """Returns the line of each edge that an int64 buffer names."""
    ids, pen = View(edge_ids, 8), Pen(lines, Blobs(job))
    for index in range(ids.count):
        pen.begin()
        pen.follow(2 * road.require_edge(ids.int64s()[index]), 0, 1)
        pen.end()
    return pen.page.values()
