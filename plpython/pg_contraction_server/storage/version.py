"""What a snapshot sees of a hierarchy's table, and the two statements that ask for it."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS

MOST_PARTS = 100_000
# A customizable hierarchy's blocks of updates come after the chunks. The last is open: an update
# rewrites it in place, until it would no longer fit its page.
FIRST_BLOCK = 1_000_000
OPEN_BLOCK = 2**31 - 1
OPEN_BLOCK_BYTES = 2000
MOST_BLOCKS_BEHIND = 8
IDENTITY_BYTES = 14  # part, xmin and ctid


class Version(NamedTuple):
    """The identity of all rows of a hierarchy's table.

    Any change to any row gives another. The header and the open block follow their identity.
    """

    named_oid: int | None
    planned_oid: int | None
    immutable_rows: list[bytes]  # each one's identity, by part
    open_row: bytes | None
    fingerprint: list[object]

    def has_rows_of(self, other: "Version") -> bool:
        return self._replace(fingerprint=other.fingerprint) == other

    @property
    def header(self) -> bytes:
        return b"".join(row[IDENTITY_BYTES:] for row in self.immutable_rows if part_of(row) == 0)

    @property
    def open_block(self) -> bytes:
        return (self.open_row or b"")[IDENTITY_BYTES:]

    @property
    def block_count(self) -> int:
        """The number of blocks of updates, without the open one."""
        return sum(part_of(row) >= FIRST_BLOCK for row in self.immutable_rows)


def beginnings(rows: list[bytes]) -> Iterator[list[bytes]]:
    """Returns the immutable rows, and then what they were before each of their last few blocks
    came.
    """
    for _ in range(MOST_BLOCKS_BEHIND + 1):
        yield rows
        if not rows or part_of(rows[-1]) < FIRST_BLOCK:
            return
        rows = rows[:-1]


def part_of(row: bytes) -> int:
    return int.from_bytes(row[:4], "big", signed=True)


class Lookup:
    """Asks a hierarchy's table for its version.

    Both statements also make the server check the caller's grants. While an old snapshot is held,
    each update leaves a version of the open block behind. Going down the index meets the newest
    first, and stops there.
    """

    def __init__(self, table: str, given_name: str, full_name: str) -> None:
        """Makes the two statements. `table` is SQL, and the names are values for to_regclass."""
        self._names = given_name, full_name
        content = (
            f"COALESCE(CASE WHEN part {EQUALS} 0 OR part {EQUALS} {OPEN_BLOCK} THEN"
            f" pg_catalog.substr(ch_data, 1, {OPEN_BLOCK_BYTES}) END, '')"
        )
        index = "pg_catalog.xidsend(xmin)", "pg_catalog.tidsend(ctid)"
        row = _joined("pg_catalog.int4send(part)", *index, content)
        # After a TRUNCATE, a transaction's new rows differ from its old ones only by their command.
        stamp = _joined(*index, "pg_catalog.cidsend(cmin)")
        immutable = (
            f"FROM ONLY {table} WHERE part OPERATOR(pg_catalog.<) {OPEN_BLOCK}"
            f" ORDER BY part LIMIT {MOST_PARTS}"
        )
        last = (
            f"FROM ONLY {table} WHERE part OPERATOR(pg_catalog.>=) {OPEN_BLOCK}"
            " ORDER BY part DESC LIMIT 1"
        )
        named = "SELECT pg_catalog.to_regclass($1)::pg_catalog.int8 AS named"
        stamps = (
            f"ARRAY(SELECT {stamp} {immutable}) AS stamps, (SELECT {stamp} {last}) AS open_stamp"
        )
        self._fingerprint = f"{named}, {stamps}"
        self._plain_fingerprint = (
            f"{named}, ARRAY(SELECT {stamp} FROM ONLY {table} ORDER BY part) AS stamps"
        )
        self._version = (
            f"{named}, pg_catalog.to_regclass($2)::pg_catalog.int8 AS planned,"
            f" ARRAY(SELECT {row} {immutable}) AS rows, (SELECT {row} {last}) AS open_row, {stamps}"
        )

    def version(self) -> Version:
        found = spi.query(self._version, ("text", "text"), *self._names)[0]
        stamps = found["stamps"], found["open_stamp"]
        fingerprint = [found["named"], *stamps[: 1 + bool(found["open_row"])]]
        return Version(
            found["named"], found["planned"], found["rows"], found["open_row"], fingerprint
        )

    def is_current(self, version: Version) -> bool:
        """Returns whether a version is still current, by the one statement that every question
        runs.

        It may say no without cause.
        """
        statement = self._fingerprint if version.open_row else self._plain_fingerprint
        found = spi.query(statement, ("text",), self._names[0])[0]
        return [*found.values()] == version.fingerprint


def _joined(*expressions: str) -> str:
    return reduce("pg_catalog.byteacat({}, {})".format, expressions)
