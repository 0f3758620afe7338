"""Reads well-known text in any case, with PostGIS's SRID=4326; in front or without."""

from cython import NULL, bint, cast, char, double, p_uchar
from cython.cimports.libc.math import NAN, floor
from cython.cimports.libc.string import strcmp
from cython.cimports.pg_contraction.engine.geometry.records import (
    LINESTRING,
    MULTILINESTRING,
    MULTIPOINT,
    POINT,
)
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.geometry.wkt import LONGEST_TOKEN, PyOS_string_to_double
from cython.cimports.pg_contraction.engine.runtime import NONE, int32, int64

from pg_contraction.engine.geometry.faults import TYPE_NAMES, Fault

DIMENSIONS = (b"", b"Z", b"M", b"ZM")
TYPES = {
    name.encode() + tag: (kind, tag)
    for kind, name in enumerate(TYPE_NAMES, 1)
    for tag in DIMENSIONS
}


class WktReader:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape

    def read(self, content: p_uchar, size: int64) -> int32:
        """Reads one geometry into the shape.

        Of any type but points and lines, it reads just the type.
        """
        self.start, self.cursor, self.end = content, content, content + size
        kind = self.shape.kind = self.type_named()
        if kind not in (POINT, LINESTRING, MULTIPOINT, MULTILINESTRING):
            return 0
        if self.opens():
            if kind in (POINT, LINESTRING):
                self.part(kind == POINT)
            while kind in (MULTIPOINT, MULTILINESTRING):
                # PostGIS writes the points of a MULTIPOINT without brackets of their own.
                if kind == MULTIPOINT and self.peek() not in (ord("("), ord("E"), ord("e")):
                    self.part(is_point=True)
                elif self.opens():
                    self.part(kind == MULTIPOINT)
                    self.expect(b")")
                if not self.takes(b","):
                    break
            self.expect(b")")
        if self.peek() != NONE:
            raise self.malformed("its end")
        return 0

    def type_named(self) -> int64:
        self.next_token()
        if strcmp(self.token, b"SRID") == 0:
            self.expect(b"=")
            srid = self.number()
            if not (srid == floor(srid) and -1e15 < srid < 1e15):
                raise self.malformed("a whole number as its SRID")
            self.shape.set_srid(cast(int64, srid))
            self.expect(b";")
            self.next_token()
        kind, tag = TYPES.get(cast(bytes, self.token), (0, b""))
        if not kind:
            raise Fault(
                "is neither WKB nor WKT", "Write it as in LINESTRING(0 0, 1 1) or POINT(0 0)."
            )
        if self.peek() in (ord("Z"), ord("z"), ord("M"), ord("m")):
            self.next_token()
            tag += cast(bytes, self.token)
            if tag not in DIMENSIONS:
                raise self.malformed("Z, M or ZM")
        self.is_tagged, self.third_is_m = bool(tag), tag == b"M"
        self.width = 2 + len(tag) if tag else 0
        return kind

    def opens(self) -> bint:
        """Takes an opening bracket, or returns false for EMPTY."""
        if self.takes(b"("):
            return True
        self.next_token()
        if strcmp(self.token, b"EMPTY") != 0:
            raise self.malformed("'('")
        return False

    def part(self, is_point: bint) -> int32:
        self.coordinate()
        # LINESTRING(0 0 1 1) has lost its comma, and is no single coordinate with Z and M.
        if not is_point and self.width > 2 and not self.is_tagged and self.peek() != ord(","):
            raise self.malformed("a second coordinate")
        while not is_point and self.takes(b","):
            self.coordinate()
        return self.shape.end_part()

    def coordinate(self) -> int32:
        x = self.number()
        y = self.number()
        z: double = NAN
        width: int32 = 2
        while width < 4 and not is_mark(self.peek()):
            extra = self.number()
            z = extra if width == 2 and not self.third_is_m else z
            width += 1
        if self.width not in (0, width):
            raise self.malformed(f"{self.width} numbers in each coordinate, and not {width},")
        self.width = width
        return self.shape.add(x, y, z)

    def number(self) -> double:
        self.next_token()
        try:
            return PyOS_string_to_double(self.token, NULL, NULL)
        except ValueError:
            raise self.malformed("a number") from None

    def peek(self) -> int32:
        """Returns the next character that is not blank, or NONE."""
        while self.cursor < self.end and is_blank(self.cursor[0]):
            self.cursor += 1
            self.shape.job.tick(1)
        return cast(int32, self.cursor[0]) if self.cursor < self.end else NONE

    def takes(self, mark: char) -> bint:
        is_there: bint = self.peek() == mark
        self.cursor += is_there
        return is_there

    def expect(self, mark: char) -> int32:
        if not self.takes(mark):
            raise self.malformed(repr(chr(mark)))
        return 0

    def next_token(self) -> int64:
        """Puts a word or a number into `token`, in upper case."""
        self.peek()
        size: int64 = 0
        while self.cursor < self.end and not (is_blank(self.cursor[0]) or is_mark(self.cursor[0])):
            character: int32 = self.cursor[0]
            # Nothing valid is that long or has such characters, and a zero would end it early.
            is_plain: bint = size < LONGEST_TOKEN - 1 and 0 < character < 128
            is_lower: bint = ord("a") <= character <= ord("z")
            size = min(size, LONGEST_TOKEN - 1)
            self.token[size] = character - 32 * is_lower if is_plain else ord("?")
            self.cursor += 1
            size += 1
        self.token[size] = 0
        return size

    def malformed(self, wanted: str) -> Fault:
        index = self.cursor - self.start
        return Fault(f"is not valid WKT: expected {wanted} near character {index}")


def is_blank(character: int32) -> bint:
    return character == ord(" ") or ord("\t") <= character <= ord("\r")


def is_mark(character: int32) -> bint:
    return character in (ord("("), ord(")"), ord(","), ord(";"), ord("="), NONE)
