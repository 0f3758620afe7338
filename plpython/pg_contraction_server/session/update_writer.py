"""Logs changed costs in a hierarchy's table, for each connection to apply.

A small update may be a what-if that is rolled back again and again, so it never writes a cache file
for its own changes. Once an immutable block has been committed, the next writer caches it.
"""

from array import array

from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Changes, Header
from pg_contraction.errors import Error
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.session import registry
from pg_contraction_server.session.open_hierarchy import OpenHierarchy
from pg_contraction_server.storage import parts, transactions
from pg_contraction_server.storage.cache import Entry
from pg_contraction_server.storage.fetching import MOST_UNCACHED_CHANGES
from pg_contraction_server.storage.table import HierarchyTable
from pg_contraction_server.storage.version import FIRST_BLOCK, OPEN_BLOCK

# A row of this many just stays in its page, where it is rewritten without growing the table.
# An immutable block has more, and moves out of the queries' way.
MOST_OPEN_CHANGES = 98
BLOCK_CHANGES = 400_000
SPARE_BLOCKS = 8


def append(opened: OpenHierarchy, changes: Changes, cache_size: int, job: Job) -> None:
    table = opened.table
    if opened.updates.uncached.edge_count and transactions.are_committed(
        table.oid, opened.version.immutable_rows
    ):
        _write_cache_entry(opened, cache_size, job)
        opened = registry.open_hierarchy(table.name)
    recent, number = opened.updates.recent.then(changes), opened.version.block_count
    fits = recent.edge_count <= MOST_OPEN_CHANGES
    if not fits and opened.updates.uncached.edge_count + recent.edge_count > MOST_UNCACHED_CHANGES:
        _append_many(opened, changes, cache_size, job)
        return
    known = set(array("i", opened.updates.uncached.edges + opened.updates.recent.edges))
    first_timers = sum(
        not opened.updates.updater.marks[edge] for edge in set(array("i", changes.edges)) - known
    )
    if fits:
        _write_open_block(opened, recent, number, first_timers)
        return
    _begin_immutable_change(opened)
    if not opened.updates.uncached.edge_count and _has_too_many_blocks(opened):
        number = _merge_blocks(opened, job)
        # The merged block also has some recent costs, which the next one overrides anyway.
        merged = Entry(table, table.lookup.version().immutable_rows)
        merged.share(Entry(table, opened.updates.cached_rows))
    _write_open_block(opened, Changes(), _insert_blocks(opened, recent, number), first_timers)


def touch(table: HierarchyTable) -> None:
    spi.query(f"UPDATE ONLY {table.sql} SET edges = edges WHERE part {EQUALS} {OPEN_BLOCK}")


def _write_cache_entry(opened: OpenHierarchy, cache_size: int, job: Job) -> None:
    opened = _withdrawn(opened)
    opened.updates.apply(opened.updates.uncached, job)
    opened.updates.updater.mark(opened.updates.uncached, job)
    Entry(opened.table, opened.version.immutable_rows).publish(
        opened.router.stored, cache_size, job
    )


def _append_many(opened: OpenHierarchy, changes: Changes, cache_size: int, job: Job) -> None:
    """Logs a large update.

    These are too many for each connection to apply, so they get their file at once.
    """
    _begin_immutable_change(opened)
    opened, recent = _withdrawn(opened), opened.updates.recent.then(changes)
    opened.updates.updater.mark(opened.updates.uncached.then(opened.updates.recent), job)
    opened.updates.updater.apply(changes, job, marks_them=True)
    total = _updated_edges(opened)
    if _has_too_many_blocks(opened) or 2 * recent.edge_count >= total:
        number = _merge_blocks(opened, job)
    else:
        number = _insert_blocks(opened, recent, opened.version.block_count)
    _write_open_block(opened, Changes(), number, total, is_total=True)
    rows = opened.table.lookup.version().immutable_rows
    Entry(opened.table, rows).publish(opened.router.stored, cache_size, job)


def _withdrawn(opened: OpenHierarchy) -> OpenHierarchy:
    """Returns a copy that no question uses."""
    registry.close(opened.table.oid)
    return OpenHierarchy(opened.table, opened.version) if opened.open_results else opened


def _updated_edges(opened: OpenHierarchy) -> int:
    return bytes(opened.updates.updater.marks).count(1)


def _has_too_many_blocks(opened: OpenHierarchy) -> bool:
    spare = opened.version.block_count - SPARE_BLOCKS
    return spare >= 0 and spare >= _updated_edges(opened) // BLOCK_CHANGES


def _merge_blocks(opened: OpenHierarchy, job: Job) -> int:
    parts.delete_parts(opened.table, FIRST_BLOCK, OPEN_BLOCK - 1)
    return _insert_blocks(opened, opened.updates.updater.current(None, job), 0)


def _insert_blocks(opened: OpenHierarchy, log: Changes, number: int) -> int:
    """Returns the next block's number."""
    checksum = Header(opened.version.header).checksum
    for start in range(0, log.edge_count, BLOCK_CHANGES):
        part = log.part(start, BLOCK_CHANGES)
        parts.insert_part(
            opened.table, FIRST_BLOCK + number, part.block(checksum, number), part.edge_count
        )
        number += 1
    return number


def _begin_immutable_change(opened: OpenHierarchy) -> None:
    # First, so that a writer in an old snapshot fails with a serialization error and no other
    _write_open_block(opened, Changes(), 0, 0)
    transactions.before_immutable_change(opened.table, opened.version.immutable_rows)


def _write_open_block(
    opened: OpenHierarchy, changes: Changes, number: int, updated_edges: int, is_total: bool = False
) -> None:
    table, before = opened.table, "0" if is_total else "COALESCE(edges, 0)"
    rows = spi.query(
        f"UPDATE ONLY {table.sql} SET ch_data = $1, edges = {before} OPERATOR(pg_catalog.+) $2"
        f" WHERE part {EQUALS} {OPEN_BLOCK} RETURNING part",
        ("bytea", "int8"),
        changes.block(Header(opened.version.header).checksum, number),
        updated_edges,
    )
    if len(rows) != 1:
        raise Error(
            f'A policy or a trigger kept hierarchy "{table.name}" from being updated', "42501"
        )
