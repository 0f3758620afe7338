"""Converts the engine's lines, which are EWKB in this machine's byte order."""

import struct
from collections.abc import Sequence

import numpy

LINESTRING, HAS_SRID, HAS_Z = 2, 1 << 29, 1 << 31


def has_z(line: bytes) -> bool:
    return bool(_flags(line) & HAS_Z)


def coordinates(line: bytes) -> list[list[float]]:
    numbers = numpy.frombuffer(line[_count_index(line) + 4 :])
    points: list[list[float]] = numbers.reshape(-1, 2 + has_z(line)).tolist()
    return points


def straight(start: Sequence[float], end: Sequence[float], srid: int) -> bytes:
    words = (LINESTRING | HAS_SRID, srid) if srid else (LINESTRING,)
    return struct.pack(f"=B{len(words)}II4d", 1, *words, 2, *start, *end)


def as_wkb(line: bytes | None) -> bytes | None:
    """Returns a line as ISO WKB, which has no SRID."""
    if line is None:
        return None
    kind = struct.pack("=I", LINESTRING + 1000 * has_z(line))
    return line[:1] + kind + line[_count_index(line) :]


def as_ewkt(line: bytes | None) -> str | None:
    if line is None:
        return None
    srid = f"SRID={struct.unpack_from('=I', line, 5)[0]};" if _flags(line) & HAS_SRID else ""
    if has_z(line):
        points = ",".join(f"{x!r} {y!r} {z!r}" for x, y, z in coordinates(line))
        return f"{srid}LINESTRING Z({points})"
    return f"{srid}LINESTRING({','.join(f'{x!r} {y!r}' for x, y in coordinates(line))})"


def _flags(line: bytes) -> int:
    return int(struct.unpack_from("=I", line, 1)[0])


def _count_index(line: bytes) -> int:
    return 9 if _flags(line) & HAS_SRID else 5
