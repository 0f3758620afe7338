"""Applies what a transaction has noted in its followers' queues, usually at its commit.

Nothing is lost between two writers, because each reads its edges only once it has the turn, and so
after the other's commit. Under an older snapshot it fails instead: each writes the hierarchy's open
block, even if it has nothing to put there.
"""

from array import array

from pg_contraction.engine.graph import Graph
from pg_contraction.shared.remarks import NOBODY
from pg_contraction_server import building, names, planning, routers, spi, update_log
from pg_contraction_server.definition import Definition
from pg_contraction_server.follower import MOST_IDS, PREFIX
from pg_contraction_server.replies import Reply, failing_as
from pg_contraction_server.settings import Settings
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.table import Table
from pg_contraction_server.user_query import as_subquery

# The given one and the caller's others that may hold notes, each with its hierarchy. Going by the
# statistics can only put a queue off until its own event.
QUEUES = f"""
    SELECT {spi.text("n.nspname")} AS queue_schema, c.relname AS queue, h.oid::pg_catalog.int8,
        {spi.text("hn.nspname")} AS schema, {spi.text("h.relname")} AS name,
        {spi.text("pg_catalog.pg_get_userbyid(h.relowner)")} AS owner,
        {spi.text("h.oid::pg_catalog.regclass")} AS full_name
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} c.relnamespace
    JOIN pg_catalog.pg_trigger ON tgrelid {EQUALS} c.oid AND tgname {EQUALS} c.relname
    JOIN pg_catalog.pg_class AS h ON h.oid {EQUALS} tgconstrrelid
    JOIN pg_catalog.pg_namespace AS hn ON hn.oid {EQUALS} h.relnamespace
    WHERE c.relname OPERATOR(pg_catalog.~) '^{PREFIX}[0-9a-f]+$'
        AND pg_catalog.pg_get_userbyid(c.relowner) {EQUALS} CURRENT_USER
        AND (c.oid {EQUALS} $1
            OR pg_catalog.pg_stat_get_xact_tuples_inserted(c.oid) OPERATOR(pg_catalog.>) 0)"""
FOLLOWED = f"""
    SELECT {spi.text("nspname")} AS schema, {spi.text("relname")} AS name
    FROM pg_catalog.pg_depend AS to_link
    JOIN pg_catalog.pg_trigger AS link ON link.oid {EQUALS} to_link.objid
    JOIN pg_catalog.pg_depend AS to_own
        ON to_own.refclassid {EQUALS} 'pg_catalog.pg_proc'::pg_catalog.regclass
        AND to_own.refobjid {EQUALS} link.tgfoid
    JOIN pg_catalog.pg_trigger AS own ON own.oid {EQUALS} to_own.objid
    JOIN pg_catalog.pg_class AS c ON c.oid {EQUALS} own.tgrelid
    JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} relnamespace
    WHERE to_link.refclassid {EQUALS} 'pg_catalog.pg_class'::pg_catalog.regclass
        AND to_link.refobjid {EQUALS} $1 AND link.tgconstrrelid {EQUALS} $1
        AND own.tgnargs {EQUALS} 1 AND own.tgparentid {EQUALS} 0
        AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')
        AND pg_catalog.has_table_privilege(c.oid, 'SELECT')"""
Ids = set[int | None]
HINT = "If the change is right, end the following with pgr_chUnfollow, and mend the hierarchy."


@planning.one_reply
def catch_up(queue: int) -> Reply:
    """Serves all the caller's hierarchies by oid, so that all writers take turns in one order."""
    tables: dict[int, Table] = {}
    noted: dict[int, Ids | None] = {}
    for row in spi.query(QUEUES, ("oid",), queue):
        ids = _drain(names.as_sql([row["queue_schema"].decode(), row["queue"]]))
        if ids is None or ids:
            oid, parts = row["oid"], [row["schema"].decode(), row["name"].decode()]
            tables[oid] = Table(row["full_name"].decode(), parts, row)
            before = noted.get(oid, set())
            noted[oid] = None if ids is None or before is None else before | ids
    # Before the turn, which a writer that has truncated one of these needs before it lets go.
    for oid in noted:
        for row in spi.query(FOLLOWED, ("oid",), oid):
            table = names.as_sql([row["schema"].decode(), row["name"].decode()])
            spi.query(f"LOCK TABLE {table} IN ACCESS SHARE MODE")
    for oid in sorted(noted):
        with failing_as(f'Hierarchy "{tables[oid].name}" cannot follow this change: ', HINT):
            _apply(tables[oid], noted[oid])
    return {"hierarchies": len(noted)}


def _drain(queue: str) -> Ids | None:
    """The noted ids, or None for all. Each note has at least one, so none means no notes."""
    (row,) = spi.query(
        f"WITH notes AS (DELETE FROM ONLY {queue}"
        f" WHERE writer {EQUALS} pg_catalog.pg_current_xact_id() RETURNING ids)"
        " SELECT pg_catalog.bool_or(ids IS NULL) AS is_all, ARRAY("
        " SELECT DISTINCT id FROM notes, pg_catalog.unnest(ids) AS id"
        f" LIMIT {MOST_IDS + 1}) AS ids FROM notes"
    )
    return None if row["is_all"] or len(row["ids"]) > MOST_IDS else set(row["ids"])


def _apply(table: Table, ids: Ids | None) -> None:
    settings = Settings()
    definition = building.take_charge(table, settings)
    if ids is None or not _update(table, definition, ids, settings):
        # First, so that a writer in an old snapshot fails with a serialization error and no other
        update_log.touch(table)
        building.rebuild(table, definition, settings, True)


def _update(table: Table, definition: Definition, ids: Ids, settings: Settings) -> bool:
    """Returns false, having changed nothing, if new costs will not do."""
    graph = Graph(settings.job(), definition.directed, True)
    with spi.setting("search_path", definition.search_path):
        some = definition._replace(edges_sql=edges_with_ids(definition, ids))
        options = building.read(some, graph, settings, NOBODY)
    opened = routers.open_hierarchy(table.name)
    opened.require_customizable()
    changes = opened.updater.compare(array("q", _numbers(ids)), graph, options)
    if changes is not None:
        update_log.append(opened, changes, settings.cache_size, graph.job)
    return changes is not None


def edges_with_ids(definition: Definition, ids: Ids) -> str:
    """With NULL among them, it finds a row without an id, which the reader then refuses."""
    return (
        f"SELECT * FROM {as_subquery(definition.edges_sql, 'Edges SQL')} AS edges"
        f" WHERE id {EQUALS} ANY ('{{{','.join(map(str, _numbers(ids)))}}}'::pg_catalog.int8[])"
    ) + " OR id IS NULL" * (None in ids)


def _numbers(ids: Ids) -> list[int]:
    return sorted(edge for edge in ids if edge is not None)
