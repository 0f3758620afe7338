"""pgr_chUpdate: logs changed costs in the table, for each connection to apply."""

from array import array

from pg_contraction.edge_columns import COST, ID, REVERSE_COST
from pg_contraction.engine.runtime import Job, Values
from pg_contraction.engine.stored import Changes, Header
from pg_contraction.errors import Error
from pg_contraction_server import arrays, cache, planning, routers, spi, writers
from pg_contraction_server.replies import Reply
from pg_contraction_server.routers import OpenHierarchy
from pg_contraction_server.settings import Settings
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.table import Table
from pg_contraction_server.version import FIRST_BLOCK, OPEN_BLOCK

# A new connection applies up to this many itself. A row of them just stays in its page, where it is
# rewritten without growing the table. A lasting block has more, and moves out of the queries' way.
MOST_OPEN_CHANGES = 98
BLOCK_CHANGES = 400_000
SPARE_BLOCKS = 8


@planning.one_reply
def from_query(name: str, changes_sql: str) -> Reply:
    from pg_contraction_server.reader import read_whole

    settings = Settings()
    # Rows read before the turn might undo what its last owner has committed.
    table = _take_turn(settings.schema, name)
    columns = read_whole(settings, changes_sql, "Changes SQL", (ID, COST, REVERSE_COST))
    return {
        "edges": _update(table, settings, columns[ID], columns[COST], columns.get(REVERSE_COST))
    }


@planning.one_reply
def from_arrays(name: str, ids: bytes, costs: bytes, reverse_costs: bytes) -> Reply:
    """No bytes at all stand for NULL."""
    backward = arrays.ids(reverse_costs, "reverse_costs") if reverse_costs else None
    columns = arrays.ids(ids, "ids"), arrays.ids(costs, "costs"), backward
    settings = Settings()
    table = _take_turn(settings.schema, name)
    return {"edges": _update(table, settings, *columns)}


def _update(
    table: Table, settings: Settings, ids: Values, costs: Values, reverse_costs: Values | None
) -> int:
    opened, job = routers.open_hierarchy(table.name), settings.job()
    if opened.table.oid != table.oid:
        raise Error(f'Hierarchy "{table.name}" was replaced during the update', "40001")
    if not opened.stored.is_customizable:
        raise Error(
            f'Hierarchy "{table.name}" is not customizable',
            "55000",
            hint="Create it with customizable => true, or rebuild it with pgr_chRefresh.",
        )
    changes = opened.updater.find(ids, costs, reverse_costs, job)
    if opened.applied.edge_count + changes.edge_count > MOST_OPEN_CHANGES:
        _seal(opened, changes, settings, job)
    elif changes.edge_count > 0:
        added = set(array("i", changes.edges)) - set(array("i", opened.applied.edges))
        first_timers = sum(not opened.updater.marks[edge] for edge in added)
        block = opened.applied.then(changes).block(
            Header(opened.version.header).checksum, opened.version.block_count
        )
        _write_open_block(table, block, first_timers, is_total=False)
    return changes.edge_count


def _take_turn(schema: str, name: str) -> Table:
    table = Table.require(schema, name)
    # Only some updates insert and delete, and a missing right should not wait for one of them.
    rights = " AND ".join(
        f"pg_catalog.has_table_privilege($1, '{right}')" for right in ("INSERT", "UPDATE", "DELETE")
    )
    if not spi.query(f"SELECT {rights} AS may", ("oid",), table.oid)[0]["may"]:
        raise Error(
            f'Permission denied to update hierarchy "{table.name}"',
            "42501",
            hint="It takes SELECT, INSERT, UPDATE and DELETE on its table.",
        )
    writers.take_turn(schema, table)
    return table


def _write_open_block(table: Table, block: bytes, updated_edges: int, is_total: bool) -> None:
    before = "0" if is_total else "COALESCE(edges, 0)"
    rows = spi.query(
        f"UPDATE ONLY {table.sql} SET ch_data = $1, edges = {before} OPERATOR(pg_catalog.+) $2"
        f" WHERE part {EQUALS} {OPEN_BLOCK} RETURNING part",
        ("bytea", "int8"),
        block,
        updated_edges,
    )
    if len(rows) != 1:
        raise Error(
            f'A policy or a trigger kept hierarchy "{table.name}" from being updated', "42501"
        )


def _seal(opened: OpenHierarchy, changes: Changes, settings: Settings, job: Job) -> None:
    """Moves all recent changes into lasting blocks, and caches the hierarchy with them applied."""
    table, checksum = opened.table, Header(opened.version.header).checksum
    routers.close(table.oid)
    if opened.open_results:
        opened = OpenHierarchy(table, opened.version)
    # First, so that a writer in an old snapshot fails here with a serialization error
    _write_open_block(table, b"", 0, is_total=True)
    opened.updater.mark(opened.applied, job)
    opened.updater.mark(changes, job)
    opened.updater.apply(changes, job)
    count, number = opened.applied.edge_count + changes.edge_count, opened.version.block_count
    total = bytes(opened.updater.marks).count(1)
    if number >= SPARE_BLOCKS + total // BLOCK_CHANGES or 2 * count >= total:
        table.delete_parts(FIRST_BLOCK, OPEN_BLOCK - 1)
        log, number = opened.updater.current(None, job), 0
    else:
        log = opened.applied.then(changes)
    for start in range(0, log.edge_count, BLOCK_CHANGES):
        part = log.part(start, BLOCK_CHANGES)
        table.insert_part(FIRST_BLOCK + number, part.block(checksum, number), part.edge_count)
        number += 1
    _write_open_block(table, Changes().block(checksum, number), total, is_total=True)
    cache.Entry(table.oid, table.lookup.version()).publish(opened.stored, settings.cache_size, job)
