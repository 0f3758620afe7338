"""Converts the engine's lines, which are EWKB in this machine's byte order."""

import struct
from collections.abc import Sequence

import numpy
from numpy.typing import NDArray

LINESTRING, MULTILINESTRING, HAS_SRID, HAS_Z = 2, 5, 1 << 29, 1 << 31
PART_HEAD = 5  # the bytes of the byte order and the type


def has_z(line: bytes) -> bool:
    return bool(_flags(line) & HAS_Z)


def is_multi(line: bytes) -> bool:
    """Returns whether it is a MULTILINESTRING. Those have no Z."""
    return _flags(line) & ~(HAS_SRID | HAS_Z) == MULTILINESTRING


def parts_of(line: bytes) -> list[NDArray[numpy.float64]]:
    """Returns the coordinates of a line, or of each part of a multi-line."""
    start, width, parts = _count_index(line), 2 + has_z(line), []
    start += 4 + PART_HEAD if is_multi(line) else 0
    while start < len(line):
        (count,) = struct.unpack_from("=I", line, start)
        parts.append(numpy.frombuffer(line, float, count * width, start + 4).reshape(-1, width))
        start += 4 + 8 * count * width + PART_HEAD
    return parts


def straight(start: Sequence[float], end: Sequence[float], srid: int) -> bytes:
    words = (LINESTRING | HAS_SRID, srid) if srid else (LINESTRING,)
    return struct.pack(f"=B{len(words)}II4d", 1, *words, 2, *start, *end)


def as_wkb(line: bytes | None) -> bytes | None:
    """Returns a line as ISO WKB, which has no SRID."""
    if line is None:
        return None
    kind = struct.pack("=I", MULTILINESTRING if is_multi(line) else LINESTRING + 1000 * has_z(line))
    return line[:1] + kind + line[_count_index(line) :]


def as_ewkt(line: bytes | None) -> str | None:
    if line is None:
        return None
    srid = f"SRID={struct.unpack_from('=I', line, 5)[0]};" if _flags(line) & HAS_SRID else ""
    parts = ",".join(
        "({})".format(",".join(" ".join(map(repr, point)) for point in part.tolist()))
        for part in parts_of(line)
    )
    if is_multi(line):
        return f"{srid}MULTILINESTRING({parts})"
    return f"{srid}LINESTRING{' Z' * has_z(line)}{parts}"


def _flags(line: bytes) -> int:
    return int(struct.unpack_from("=I", line, 1)[0])


def _count_index(line: bytes) -> int:
    return 9 if _flags(line) & HAS_SRID else 5
