"""Reads well-known binary in either byte order, with PostGIS's flags or with ISO's numbers."""

from cython import address, bint, cast, declare, double, p_uchar
from cython.cimports.libc.math import NAN, isnan
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.records import (
    LINESTRING,
    MULTILINESTRING,
    MULTIPOINT,
    POINT,
)
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.runtime import int32, int64, uint64

from pg_contraction.engine.geometry.faults import TYPE_NAMES, Fault

HAS_Z, HAS_M = declare(int64, 1 << 31), declare(int64, 1 << 30)
HAS_SRID = declare(int64, 1 << 29)
TYPE_COUNT = declare(int64, len(TYPE_NAMES))


class WkbReader:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape

    def read(self, content: p_uchar, size: int64) -> int32:
        """Reads one geometry into the shape.

        Of any type but points and lines, it reads just the type.
        """
        self.cursor, self.end = content, content + size
        kind = self.shape.kind = self.header(is_outer=True)
        if kind in (MULTIPOINT, MULTILINESTRING):
            for _ in range(self.word()):
                inner = self.header(is_outer=False)
                if inner != (POINT if kind == MULTIPOINT else LINESTRING):
                    raise malformed(f"it has a {TYPE_NAMES[inner - 1]} as a part")
                self.part(inner)
        elif kind in (POINT, LINESTRING):
            self.part(kind)
        else:
            return 0
        if self.cursor != self.end:
            raise malformed("more follows its end")
        return 0

    def header(self, is_outer: bint) -> int64:
        """Returns the type."""
        self.require(1)
        if self.cursor[0] > 1:
            raise malformed("a byte order is neither 0 nor 1")
        self.is_little = self.cursor[0]
        self.cursor += 1
        flags = self.word()
        thousands, kind = (flags & HAS_SRID - 1) // 1000, (flags & HAS_SRID - 1) % 1000
        if thousands > 3 or not 0 < kind <= TYPE_COUNT:
            raise malformed(f"there is no type {flags & HAS_SRID - 1}")
        self.has_z = flags & HAS_Z != 0 or thousands & 1 != 0
        has_m: bint = flags & HAS_M != 0 or thousands & 2 != 0
        self.coordinate_size = 8 * (2 + self.has_z + has_m)
        if flags & HAS_SRID:
            srid = cast(int32, self.word())
            if is_outer:
                self.shape.set_srid(srid)
        return kind

    def part(self, kind: int64) -> int32:
        count: int64 = 1 if kind == POINT else self.word()
        self.require(count * self.coordinate_size)
        for _ in range(count):
            x, y = self.number(self.cursor), self.number(self.cursor + 8)
            z: double = self.number(self.cursor + 16) if self.has_z else NAN
            self.cursor += self.coordinate_size
            is_empty_point: bint = kind == POINT and isnan(x) and isnan(y)
            if not is_empty_point:
                self.shape.add(x, y, z)
        return self.shape.end_part()

    def require(self, size: int64) -> int32:
        if size > self.end - self.cursor:
            raise malformed("it is cut short")
        return 0

    def word(self) -> int64:
        self.require(4)
        value: int64 = 0
        for index in range(4):
            value = value << 8 | self.cursor[3 - index if self.is_little else index]
        self.cursor += 4
        return value

    def number(self, start: p_uchar) -> double:
        bits: uint64 = 0
        if self.is_little:
            for index in range(8):
                bits |= cast(uint64, start[index]) << 8 * index
        else:
            for index in range(8):
                bits = bits << 8 | start[index]
        value = declare(double)
        memcpy(address(value), address(bits), 8)
        return value


def malformed(cause: str) -> Fault:
    return Fault(f"is not valid WKB: {cause}")
