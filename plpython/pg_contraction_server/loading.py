"""Gets a version of a hierarchy from the cache, or else from its table."""

from typing import NamedTuple

from pg_contraction.engine.stored import Changes, StoredHierarchy, checked
from pg_contraction.errors import DamagedError, Error
from pg_contraction_server import parts
from pg_contraction_server.cache import Entry
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Table
from pg_contraction_server.version import Version, beginnings

# Each connection applies up to this many changes in lasting blocks itself.
MOST_UNFILED_CHANGES = 500


class Loaded(NamedTuple):
    """`stored` stands for `rows`. The version's later lasting blocks hold the changes `unfiled`."""

    stored: StoredHierarchy
    rows: list[bytes]
    unfiled: Changes


def load(table: Table, version: Version) -> Loaded:
    if not version.lasting_rows and not version.open_row:
        raise Error(
            f'Hierarchy "{table.name}" has no rows that this query can see',
            "55000",
            "It was emptied, or created after the query's snapshot was taken.",
        )
    if not version.header:
        raise DamagedError("its header row is missing")
    for rows in beginnings(version.lasting_rows):
        unfiled = unfiled_changes(table, version, rows)
        if unfiled is None:
            break
        if stored := Entry(table, rows).open():
            return Loaded(stored, rows, unfiled)
    return Loaded(_from_table(table, version), version.lasting_rows, Changes())


def unfiled_changes(table: Table, version: Version, rows: list[bytes]) -> Changes | None:
    """What a hierarchy that stands for `rows` lacks of the version, if that is a few changes."""
    if rows not in beginnings(version.lasting_rows):
        return None
    return parts.last_blocks(
        table, version, len(version.lasting_rows) - len(rows), MOST_UNFILED_CHANGES
    )


def _from_table(table: Table, version: Version) -> StoredHierarchy:
    entry, settings = Entry(table, version.lasting_rows), Settings()
    with entry.turn_to_load():
        if stored := entry.open():
            return stored
        job = settings.job()
        stored = checked(parts.read(table, version.header, job), job)
        entry.publish(stored, settings.cache_size, job)
    return entry.open() or stored
