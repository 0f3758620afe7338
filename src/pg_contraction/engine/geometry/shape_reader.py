"""Reads a list of geometries, each as WKB, as WKB in hexadecimal, or as WKT.

In the list, each value follows its size, which is a big-endian int32, and -1 for NULL. A reader
holds the GIL, since it raises errors and has Python convert its numbers.
"""

from collections.abc import Callable

from cython import address, bint, cast, declare, p_uchar, pointer, sizeof, uchar
from cython.cimports.libc.math import NAN
from cython.cimports.pg_contraction.engine.geometry.records import MULTIPOINT, POINT, Place
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.geometry.wkb import WkbReader
from cython.cimports.pg_contraction.engine.geometry.wkt import WktReader
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    View,
    growing,
    int32,
    int64,
    uint32,
)

from pg_contraction.engine.geometry.faults import Fault, wrong_type
from pg_contraction.errors import InputError


class ShapeReader(Kernel):
    def __init__(self, job: Job) -> None:
        Kernel.__init__(self, job)
        self.shape, self.unpacked = Shape(job), Buffer(job)
        self.binary, self.text = WkbReader(self.shape), WktReader(self.shape)

    def start(self, values: object) -> int32:
        self.values, self.position = View(values, 1), 0
        return 0

    def has_more(self) -> bint:
        return self.position < self.values.count

    def read_next(self) -> bint:
        """Fills `shape`, and returns false for NULL. A value of no bytes at all counts as that."""
        self.shape.clear()
        self.job.tick(4)
        content: p_uchar = cast(p_uchar, self.values.data) + self.position
        room, word = self.values.count - self.position - 4, declare(uint32, 0)
        for offset in range(4 if room >= 0 else 0):
            word = word << 8 | content[offset]
        size: int64 = max(cast(int32, word), 0)
        if size > room:
            raise InputError("The argument is not a list of geometries")
        content += 4
        self.position += 4 + size
        if size == 0:
            return False
        if content[0] <= 1:
            self.binary.read(content, size)
        elif size > 2 and content[0] == ord("\\") and content[1] == ord("x"):
            self.read_hex(content + 2, size - 2)
        elif size > 1 and content[0] == ord("0") and content[1] in (ord("0"), ord("1")):
            self.read_hex(content, size)
        else:
            self.text.read(content, size)
        return True

    def read_hex(self, content: p_uchar, size: int64) -> int32:
        self.unpacked.reserve(size // 2 + 1)
        for index in range(0, size, 2):
            high = hex_digit(content[index])
            low: int32 = hex_digit(content[index + 1]) if index + 1 < size else NONE
            if NONE in (high, low):
                raise Fault("is not valid WKB: it has more than pairs of hexadecimal digits")
            self.unpacked.data[index >> 1] = high << 4 | low
            self.job.tick(1)
        return self.binary.read(cast(p_uchar, self.unpacked.data), size // 2)


def hex_digit(character: uchar) -> int32:
    if ord("0") <= character <= ord("9"):
        return character - ord("0")
    lower: int32 = character | 32
    return lower - ord("a") + 10 if ord("a") <= lower <= ord("f") else NONE


def read_places(values: object, name_of: Callable[[int], str], job: Job) -> bytes:
    reader, places = ShapeReader(job), declare(pointer[Place])
    memory, shape = growing(job, address(places), sizeof(Place)), reader.shape
    count: int64 = 0
    reader.start(values)
    try:
        while reader.has_more():
            if reader.read_next() and (shape.kind not in (POINT, MULTIPOINT) or shape.count > 1):
                raise wrong_type(shape.kind, wants_a_point=True)
            memory.hold(count + 1)
            place = places + count
            place.at.x, place.at.y, place.srid = NAN, NAN, shape.srid
            if shape.count > 0:
                place.at = shape.points[0].at
            count += 1
    except Fault as fault:
        raise fault.of(name_of(count)) from None
    return memory.first_bytes(count * sizeof(Place))
