"""Gets a version of a hierarchy from the cache, or else from its table."""

from typing import NamedTuple

from pg_contraction.engine.stored import Changes, StoredHierarchy, checked
from pg_contraction.errors import DamagedError, Error
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.storage import parts
from pg_contraction_server.storage.cache import Entry
from pg_contraction_server.storage.table import HierarchyTable
from pg_contraction_server.storage.version import Version, beginnings

# Each connection applies up to this many changes in immutable blocks itself.
MOST_UNCACHED_CHANGES = 500


class Loaded(NamedTuple):
    """A hierarchy from the cache, which stands for the immutable rows `rows`.

    The version's later immutable blocks hold the changes `uncached`.
    """

    stored: StoredHierarchy
    rows: list[bytes]
    uncached: Changes


def load(table: HierarchyTable, version: Version) -> Loaded:
    if not version.immutable_rows and not version.open_row:
        raise Error(
            f'Hierarchy "{table.name}" has no rows that this query can see',
            "55000",
            "It was emptied, or created after the query's snapshot was taken.",
        )
    if not version.header:
        raise DamagedError("its header row is missing")
    for rows in beginnings(version.immutable_rows):
        uncached = uncached_changes(table, version, rows)
        if uncached is None:
            break
        if stored := Entry(table, rows).open():
            return Loaded(stored, rows, uncached)
    return Loaded(_from_table(table, version), version.immutable_rows, Changes())


def uncached_changes(table: HierarchyTable, version: Version, rows: list[bytes]) -> Changes | None:
    """Returns what a hierarchy that stands for `rows` lacks of the version, if that is a few
    changes.
    """
    if rows not in beginnings(version.immutable_rows):
        return None
    return parts.last_blocks(
        table, version, len(version.immutable_rows) - len(rows), MOST_UNCACHED_CHANGES
    )


def _from_table(table: HierarchyTable, version: Version) -> StoredHierarchy:
    entry, settings = Entry(table, version.immutable_rows), Settings()
    with entry.load_lock():
        if stored := entry.open():
            return stored
        job = settings.job()
        stored = checked(parts.read(table, version.header, job), job)
        entry.publish(stored, settings.cache_size, job)
    return entry.open() or stored
