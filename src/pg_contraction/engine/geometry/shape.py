"""One geometry as a reader has found it: its type, its SRID, and its parts without Z and M."""

from cython import address, bint, double, p_char, pointer, sizeof, void
from cython.cimports.libc.math import isfinite
from cython.cimports.libc.string import memmove
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, is_usable
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Job,
    Kernel,
    growing,
    int32,
    int64,
)

from pg_contraction.engine.geometry.faults import Fault


class Shape(Kernel):
    """No part is empty, and none has a coordinate twice in a row."""

    def __init__(self, job: Job) -> None:
        Kernel.__init__(self, job)
        self.memory = growing(job, address(self.points), sizeof(XY))
        self.part_ends = Column(job)
        self.kind = self.srid = self.count = 0

    def clear(self) -> void:
        self.kind = self.srid = self.count = self.part_ends.count = 0

    def set_srid(self, srid: int64) -> int32:
        """PostGIS once wrote -1 for none."""
        if srid >= 1 << 31:
            raise Fault(f"has the impossible SRID {srid}")
        self.srid = max(srid, 0)
        return 0

    def add(self, x: double, y: double) -> int32:
        self.memory.hold(self.count + 1)
        point = self.points + self.count
        point.x, point.y = x + 0.0, y + 0.0
        if not is_usable(point[0], False):
            cause = "too large" if isfinite(x) and isfinite(y) else "not finite"
            raise Fault(f"has a coordinate that is {cause}: ({x} {y})")
        is_first: bint = self.count == self.part_start(self.part_ends.count)
        self.count += is_first or not are_equal(point[0], point[-1])
        return self.job.tick(1)

    def end_part(self) -> int32:
        if self.count > self.part_start(self.part_ends.count):
            self.part_ends.put(self.count)
        return self.job.tick(1)

    def part_start(self, part: int64) -> int64:
        return self.part_ends.int64s()[part - 1] if part > 0 else 0

    def join_parts(self) -> int32:
        """They may come in any order and direction. The whole runs as the first does."""
        parts, given = self.part_ends.count, self.count
        marks = Buffer(self.job, parts)
        self.append_part(0, False)
        first_unused: int64 = 1
        is_turned: bint = False
        while first_unused < parts:
            part = self.next_part(marks.data, first_unused)
            if part == NONE and not is_turned:
                turn_round(self.points + given, self.count - given)
                is_turned = True
                continue
            if part == NONE:
                raise Fault(
                    "has parts that do not join up", "pgr_linkedEdges makes an edge of each part."
                )
            start = self.points[self.part_start(part)]
            self.append_part(part, not are_equal(start, self.points[self.count - 1]))
            marks.data[part] = True
            while first_unused < parts and marks.data[first_unused]:
                first_unused += 1
        self.count -= given
        memmove(self.points, self.points + given, self.count * sizeof(XY))
        if is_turned:
            turn_round(self.points, self.count)
        self.part_ends.count = 0
        return self.end_part()

    def append_part(self, part: int64, is_backward: bint) -> int32:
        begin, end = self.part_start(part), self.part_start(part + 1)
        for index in range(end - begin):
            point = self.points[end - 1 - index if is_backward else begin + index]
            self.add(point.x, point.y)
        return 0

    def next_part(self, is_used: p_char, first: int64) -> int64:
        """One that goes on from the last coordinate. A ring goes first, or it is left over."""
        last, found = self.points[self.count - 1], self.part_ends.count
        for part in range(first, self.part_ends.count):
            self.job.tick(1)
            starts_there = are_equal(last, self.points[self.part_start(part)])
            ends_there = are_equal(last, self.points[self.part_start(part + 1) - 1])
            if not is_used[part] and (starts_there or ends_there):
                if part == first or (starts_there and ends_there):
                    return part
                found = min(found, part)
        return found if found < self.part_ends.count else NONE


def turn_round(points: pointer[XY], count: int64) -> void:
    for low in range(count // 2):
        points[low], points[count - 1 - low] = points[count - 1 - low], points[low]
