"""What pgr_chWith returns: a hierarchy's name, with costs and points for one question.

The value is base64 between two marks, which no name has. It holds a checksum, and then fields that
each follow their length. It may come from anybody. Its shape is checked here, and the engine checks
its rows as it would a table's.
"""

import binascii
import struct
from collections.abc import Iterator
from typing import NamedTuple

from pg_contraction import __version__
from pg_contraction.engine.routing import PointColumns
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import NewCosts
from pg_contraction.errors import InputError, LimitError
from pg_contraction_server.postgres.names import CLOSING, OPENING, is_value
from pg_contraction_server.postgres.settings import SMALL_JOB, Settings

LENGTH = struct.Struct("<I")
# In base64 it must stay below PostgreSQL's limit of 1 GB on one value.
MOST_BYTES = 700 << 20
SMALL_VALUE, SMALL_KEPT_VALUE = 10_000, 1 << 20
MOST_KEPT, LARGEST_KEPT = 4, 32 << 20


class Overrides(NamedTuple):
    """A hierarchy's name, with other costs and points for one question. Later costs win."""

    name: str
    costs: tuple[NewCosts, ...] = ()
    points: PointColumns | None = None


# The latest values, so that a LATERAL join decodes its own once. Comparing beats hashing them.
_kept: list[tuple[str, Overrides]] = []


def of_value(value: str) -> Overrides:
    """Decodes a value, unless it is one of the latest."""
    known = next((overrides for kept, overrides in _kept if kept == value), None)
    is_small = len(value) < (SMALL_KEPT_VALUE if known else SMALL_VALUE)
    job = SMALL_JOB if is_small else Settings().job()
    job.check_room(4 * len(value))  # with the copies on the way
    return known or keep(value, decode(value, job))


def keep(value: str, overrides: Overrides) -> Overrides:
    if len(value) <= LARGEST_KEPT:
        _kept.insert(0, (value, overrides))
        while len(_kept) > MOST_KEPT or sum(len(kept) for kept, _ in _kept) > LARGEST_KEPT:
            _kept.pop()
    return overrides


def encode(overrides: Overrides, job: Job) -> str:
    points = overrides.points or PointColumns(b"", b"", b"", b"", "")
    fields = [__version__.encode(), overrides.name.encode(), points.driving_side.encode()]
    fields += [bytes(memoryview(column)) for column in (*points[:4], points.places)]
    fields += [bytes(memoryview(column or b"")) for costs in overrides.costs for column in costs]
    size = sum(map(len, fields))
    if size > MOST_BYTES:
        raise LimitError(f"The costs and points take more than {MOST_BYTES >> 20} MB")
    job.check_room(6 * size)  # with the copies on the way
    content = b"".join(part for field in fields for part in (LENGTH.pack(len(field)), field))
    job.check()
    return _as_text(LENGTH.pack(binascii.crc32(content)) + content)


def decode(value: str, job: Job) -> Overrides:
    try:
        body = value[len(OPENING) : -len(CLOSING)]
        content = memoryview(binascii.a2b_base64(body))
        job.check()
        # The decoder passes over some damage, such as other characters in between.
        is_whole = _as_text(content) == value
        if not is_whole or LENGTH.unpack_from(content)[0] != binascii.crc32(content[4:]):
            raise ValueError("checksum")
        return _from_fields(list(_fields(content[4:], job)))
    except (ValueError, struct.error):
        raise InputError(
            "The value from pgr_chWith is damaged, or comes from another release",
            hint="Pass it on unchanged, and make it again after an update of the extension.",
        ) from None


def _as_text(content: bytes | memoryview) -> str:
    return f"{OPENING}{binascii.b2a_base64(content, newline=False).decode()}{CLOSING}"


def _fields(rest: memoryview, job: Job) -> Iterator[bytes]:
    count = 0
    while rest:
        end = 4 + LENGTH.unpack_from(rest)[0]
        if end > len(rest):
            raise ValueError("cut short")
        yield bytes(rest[4:end])
        rest, count = rest[end:], count + 1
        job.check_room(100 * count)
        job.check()


def _from_fields(fields: list[bytes]) -> Overrides:
    version, name, driving_side, pids, edge_ids, fractions, sides, places, *rest = fields
    if version != __version__.encode() or any(len(column) % 8 for column in fields[3:]):
        raise ValueError("shape")
    if {len(edge_ids), len(fractions), len(sides), len(places) // 3 or len(pids)} != {len(pids)}:
        raise ValueError("lengths")
    if b"\0" in name or is_value(name.decode()):
        raise ValueError("name")
    layers = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    points = PointColumns(pids, edge_ids, fractions, sides, driving_side.decode(), places)
    return Overrides(
        name.decode(),
        tuple(NewCosts(ids, costs, reverse or None) for ids, costs, reverse in layers),
        points if driving_side else None,
    )
