"""Applies what a transaction has noted in its followers' queues, usually at its commit.

Nothing is lost between two writers, because each reads its edges only once it has the lock, and so
after the other's commit. Under an older snapshot it fails instead: each writes the hierarchy's open
block, even if it has nothing to put there.
"""

from array import array

from pg_contraction.engine.graph import Graph
from pg_contraction.errors import Error
from pg_contraction.shared.notices import SILENT
from pg_contraction_server.following import followers, isolation, problems
from pg_contraction_server.following.followers import PREFIX, STALE
from pg_contraction_server.following.problems import Problem
from pg_contraction_server.postgres import names, planning, spi
from pg_contraction_server.postgres.replies import Reply, failing_as
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.reading.user_query import as_subquery
from pg_contraction_server.session import registry, update_writer
from pg_contraction_server.storage import building
from pg_contraction_server.storage.definition import Definition
from pg_contraction_server.storage.table import HierarchyTable

# From this many on, reading all edges is about as fast as looking these up. An update notes each id
# twice, so the follower's function gives up at twice as many.
MOST_IDS = 50_000
# The given one and all others that may hold notes, each with its hierarchy. Going by the statistics
# can only put a queue off until its own event. The view _pgc_followers would take too long to plan.
QUEUES = f"""
    SELECT {spi.text("n.nspname")} AS queue_schema, c.relname AS queue, h.oid::pg_catalog.int8,
        {spi.text("hn.nspname")} AS schema, {spi.text("h.relname")} AS name,
        {spi.text("pg_catalog.pg_get_userbyid(h.relowner)")} AS owner,
        {spi.text("h.oid::pg_catalog.regclass")} AS full_name,
        pg_catalog.pg_get_userbyid(c.relowner) {EQUALS} CURRENT_USER AS is_own,
        p.oid::pg_catalog.int8 AS function,
        EXISTS (
            SELECT FROM pg_catalog.pg_description WHERE objoid {EQUALS} p.oid
                AND classoid {EQUALS} p.tableoid AND pg_catalog.starts_with(description, '{STALE}')
        ) AS is_stale
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} c.relnamespace
    JOIN pg_catalog.pg_trigger ON tgrelid {EQUALS} c.oid AND tgname {EQUALS} c.relname
    JOIN pg_catalog.pg_proc AS p ON p.oid {EQUALS} tgfoid AND proowner {EQUALS} c.relowner
    JOIN pg_catalog.pg_class AS h ON h.oid {EQUALS} tgconstrrelid
    JOIN pg_catalog.pg_namespace AS hn ON hn.oid {EQUALS} h.relnamespace
    WHERE c.relname OPERATOR(pg_catalog.~) '^{PREFIX}[0-9a-f]+$' AND NOT tgenabled {EQUALS} 'D'
        AND (c.oid {EQUALS} $1
            OR pg_catalog.pg_stat_get_xact_tuples_inserted(c.oid) OPERATOR(pg_catalog.>) 0)"""
SEVERAL_CREATORS = 0x7067635F666F6C6C  # the key of an advisory lock: "pgc_foll"
Ids = set[int | None]
HINT = "If the change is right, end the following with pgr_chUnfollow, and mend the hierarchy."


@planning.one_reply
def catch_up(queue: int) -> Reply:
    """Serves all the caller's hierarchies by oid, so that all writers wait for each other in one
    order.
    """
    queues: dict[int, list[spi.Row]] = {}
    noted: dict[int, Ids | None] = {}
    rows = spi.query(QUEUES, ("oid",), queue)
    for row in (row for row in rows if row["is_own"]):
        ids = _drain(names.as_sql([row["queue_schema"].decode(), row["queue"]]))
        if ids is None or ids:
            queues.setdefault(row["oid"], []).append(row)
            before = noted.get(row["oid"], set())
            noted[row["oid"]] = None if ids is None or before is None else before | ids
    for oid in noted:
        followers.lock_followed_tables(oid)
    if noted and not all(row["is_own"] for row in rows):
        # Each creator's lock comes with its own event, so such writers have no common order.
        spi.query(f"SELECT pg_catalog.pg_advisory_xact_lock({SEVERAL_CREATORS})")
    for oid in sorted(noted):
        row = queues[oid][0]
        parts = [row["schema"].decode(), row["name"].decode()]
        table = HierarchyTable(row["full_name"].decode(), parts, row)
        with failing_as(f'Hierarchy "{table.name}" cannot follow this change: ', HINT):
            _apply(table, queues[oid], noted[oid])
    return {"hierarchies": len(noted)}


def _drain(queue: str) -> Ids | None:
    """Empties a queue, and returns the noted ids, or None for all.

    Each note has at least one, so none means no notes.
    """
    (row,) = spi.query(
        f"WITH notes AS (DELETE FROM ONLY {queue}"
        f" WHERE writer {EQUALS} pg_catalog.pg_current_xact_id() RETURNING ids)"
        " SELECT pg_catalog.bool_or(ids IS NULL) AS is_all, ARRAY("
        " SELECT DISTINCT id FROM notes, pg_catalog.unnest(ids) AS id"
        f" LIMIT {MOST_IDS + 1}) AS ids FROM notes"
    )
    return None if row["is_all"] or len(row["ids"]) > MOST_IDS else set(row["ids"])


def _apply(table: HierarchyTable, queues: list[spi.Row], ids: Ids | None) -> None:
    settings = Settings()
    # The event triggers mark a follower when it breaks, so one without a mark is spared this.
    stale = [row for row in queues if row["is_stale"]]
    found = _problems(settings.schema, stale)
    if stopping := [problem for problem in found if problem.effect == "stops"]:
        return _skip(table, queues, stopping[0])
    try:
        definition = building.lock_for_refresh(table)
    except Error:
        found = problems.of_definition(settings.schema, table.oid)
        found += _problems(settings.schema, queues)
        if not found or found[0].effect != "stops":
            raise
        return _skip(table, queues, found[0])
    if lossy := [problem for problem in found if problem.loses_writes]:
        spi.notify(lossy[0].as_warning(f'Hierarchy "{table.name}" may not be in step'))
    elif stale:
        problems.clear_stale_marks(settings.schema, followers.of_hierarchy(settings.schema, table))
        ids = None
    with isolation.from_writer(table, definition, queues[0]["function"]):
        if ids is None or not _update(table, definition, ids, settings):
            # First, so that a writer in an old snapshot fails with a serialization error alone
            update_writer.touch(table)
            building.rebuild(table, definition, settings, keep_order=True)
    return None


def _problems(schema: str, queues: list[spi.Row]) -> list[Problem]:
    return [problem for row in queues for problem in problems.of_follower(schema, row["function"])]


def _skip(table: HierarchyTable, queues: list[spi.Row], problem: Problem) -> None:
    """Warns that a change is not followed, and marks the followers as stale.

    The table stays writable. The mark outlasts the problem, in case that goes by itself.
    """
    spi.notify(problem.as_warning(f'Hierarchy "{table.name}" does not follow this change'))
    for follower in followers.of_hierarchy(spi.own_schema(), table):
        if follower.oid in (row["function"] for row in queues):
            followers.set_stale_mark(follower, problem.problem)


def _update(table: HierarchyTable, definition: Definition, ids: Ids, settings: Settings) -> bool:
    """Returns false, having changed nothing, if new costs will not do."""
    graph = Graph(settings.job(), definition.directed, is_customizable=True)
    with spi.setting("search_path", definition.search_path):
        some = definition._replace(edges_sql=_edges_with_ids(definition, ids))
        options = building.read(some, graph, settings, SILENT)
    opened = registry.open_hierarchy(table.name)
    opened.require_customizable()
    changes = opened.updates.updater.compare(array("q", _numbers(ids)), graph, options)
    if changes is not None:
        update_writer.append(opened, changes, settings.cache_size, graph.job)
    return changes is not None


def _edges_with_ids(definition: Definition, ids: Ids) -> str:
    """Returns the Edges SQL for just these ids.

    With NULL among them, it finds a row without an id, which the reader then refuses.
    """
    return (
        f"SELECT * FROM {as_subquery(definition.edges_sql, 'Edges SQL')} AS edges"
        f" WHERE id {EQUALS} ANY ('{{{','.join(map(str, _numbers(ids)))}}}'::pg_catalog.int8[])"
    ) + " OR id IS NULL" * (None in ids)


def _numbers(ids: Ids) -> list[int]:
    return sorted(edge for edge in ids if edge is not None)
