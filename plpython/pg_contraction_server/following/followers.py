"""The objects through which one hierarchy follows one table. sql/following defines them.

A *follower* is a trigger function and a queue, which share a name and belong to the hierarchy's
creator. The table's triggers note ids in the queue. The queue's own trigger, the *link*, is
deferred, and has `catching_up` apply them at commit.

- All notes are rows, so savepoints and exception blocks roll them and their work back together.
- The function is SECURITY DEFINER. A writer needs no right, and has none to tamper with a note.
- A deferred trigger on the table itself would forbid a later TRUNCATE or ALTER in that transaction.
- The link is FROM the hierarchy, which outlasts dumps and renaming, and goes with the hierarchy.
- Only a table's owner may drop a trigger, but dropping the function drops them all.
- A follower that may have missed a change has a *stale mark*, in the comment on its function.
"""

import os
from contextlib import AbstractContextManager
from typing import NamedTuple

from pg_contraction.errors import Error
from pg_contraction_server.postgres import names, spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.table import HierarchyTable

PREFIX = "_pgc_follow_"
STALE = "Out of step: "
COMMENT = "Made by pgr_chFollow. pgr_chUnfollow drops it."
FOLLOWERS = f"""
    SELECT function::pg_catalog.int8 AS oid, {spi.text("schema")} AS schema, name,
        {spi.text("queue_schema")} AS queue_schema,
        queue::pg_catalog.int8, hierarchy::pg_catalog.int8, followed::pg_catalog.int8,
        namesake::pg_catalog.int8, {spi.text("followed_name")} AS followed_name,
        members::pg_catalog.int8[], {spi.text("id_column")} AS id_column,
        {spi.text("first_schema")} AS first_schema, {spi.text("first_name")} AS first_name,
        is_named, stale_mark IS NOT NULL AS is_stale,
        pg_catalog.pg_has_role(owner, 'USAGE')
            AND pg_catalog.pg_has_role(COALESCE(queue_owner, owner), 'USAGE')
            AND pg_catalog.has_schema_privilege(schema, 'USAGE') AS is_callers,
        pg_catalog.has_schema_privilege(queue_schema, 'USAGE') AS may_name_queue,
        (owner {EQUALS} hierarchy_owner) IS true AS is_creators,
        COALESCE(owner {EQUALS} ALL (ARRAY[queue_owner, hierarchy_owner])
            AND link_state {EQUALS} 'A', false) AS is_whole,
        EXISTS (SELECT FROM pg_catalog.unnest(may_be_dropped_by) AS role
                WHERE pg_catalog.pg_has_role(role, 'USAGE')) AS may_drop
    FROM {{}}._pgc_followers ORDER BY function"""
LINKS = f"""
    SELECT tgfoid FROM pg_catalog.pg_depend JOIN pg_catalog.pg_trigger AS t ON t.oid {EQUALS} objid
    WHERE refclassid {EQUALS} 'pg_catalog.pg_class'::pg_catalog.regclass
        AND refobjid {EQUALS} $1 AND tgconstrrelid {EQUALS} $1"""
FOLLOWED = f"""
    SELECT {spi.text("nspname")} AS schema, {spi.text("relname")} AS name
    FROM ({LINKS}) AS link JOIN pg_catalog.pg_depend AS to_own
        ON to_own.refclassid {EQUALS} 'pg_catalog.pg_proc'::pg_catalog.regclass
        AND to_own.refobjid {EQUALS} link.tgfoid
    JOIN pg_catalog.pg_trigger AS own ON own.oid {EQUALS} to_own.objid
    JOIN pg_catalog.pg_class AS c ON c.oid {EQUALS} own.tgrelid
    JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} relnamespace
    WHERE own.tgnargs {EQUALS} 1 AND own.tgparentid {EQUALS} 0
        AND pg_catalog.has_schema_privilege(n.oid, 'USAGE')
        AND pg_catalog.has_table_privilege(c.oid, 'SELECT')"""


class Follower(NamedTuple):
    """A row of the view _pgc_followers. A table's oid is None if that table has been dropped.

    It `is_creators` if its function has the hierarchy's owner, and `is_whole` if its queue has too
    and its link is enabled. It `is_callers` if the caller could drop it without help.
    """

    oid: int
    schema: str
    name: str
    queue_schema: str | None
    queue: int | None
    hierarchy: int | None
    followed: int | None
    namesake: int | None
    followed_name: str | None
    members: list[int] | None
    id_column: str | None
    first_schema: str | None
    first_name: str | None
    is_named: bool
    is_stale: bool
    is_callers: bool
    may_name_queue: bool | None
    is_creators: bool
    is_whole: bool
    may_drop: bool

    @property
    def function_sql(self) -> str:
        return names.as_sql([self.schema, self.name])

    @property
    def queue_sql(self) -> str:
        return names.as_sql([self.queue_schema or self.schema, self.name])


class Target(NamedTuple):
    """A table to follow. It `is_named` if the remembered SQL has its name in it."""

    oid: int
    is_named: bool
    id_column: str | None


def all_followers(schema: str) -> list[Follower]:
    return [Follower(**spi.decoded(row)) for row in spi.query(FOLLOWERS.replace("{}", schema))]


def of_hierarchy(schema: str, table: HierarchyTable) -> list[Follower]:
    """Returns the followers that are linked to a hierarchy."""
    # Most have none, and are spared the view, which is slow to plan and takes a right.
    if not spi.query(LINKS, ("oid",), table.oid):
        return []
    return [follower for follower in all_followers(schema) if follower.hierarchy == table.oid]


def lock_followed_tables(hierarchy_oid: int) -> None:
    """Locks the tables that a hierarchy follows. Call this before the hierarchy is locked.

    A writer that has truncated one of them needs the hierarchy's lock before it lets go.
    """
    for row in spi.query(FOLLOWED, ("oid",), hierarchy_oid):
        table = names.as_sql([row["schema"].decode(), row["name"].decode()])
        spi.query(f"LOCK TABLE {table} IN ACCESS SHARE MODE")


def own_ddl() -> AbstractContextManager[None]:
    """Keeps the event triggers from looking at a follower that is half made."""
    return spi.setting("pg_contraction.own_ddl", "on")


def create(schema: str, hierarchy: HierarchyTable) -> tuple[int, int]:
    """Makes a function and a queue beside the hierarchy, and returns their oids."""
    parts = [hierarchy.schema, PREFIX + os.urandom(6).hex()]
    own = names.as_sql(parts)
    define(schema, parts[0], parts[1], id_column=None, recorded="{}")
    for statement in [
        f"COMMENT ON FUNCTION {own}() IS '{COMMENT}'",
        # No row of it outlasts its transaction, so it needs no WAL, and no publication takes it.
        f"CREATE UNLOGGED TABLE {own}"
        " (writer pg_catalog.xid8, ids pg_catalog.int8[], is_first pg_catalog.bool)",
        f"CREATE INDEX ON {own} (writer)",
        f"COMMENT ON TABLE {own} IS '{COMMENT}'",
    ]:
        spi.execute(statement)
    _revoke_default_privileges(own)
    (row,) = spi.query(
        "SELECT pg_catalog.to_regproc($1)::pg_catalog.oid::pg_catalog.int8 AS function,"
        " pg_catalog.to_regclass($1)::pg_catalog.int8 AS queue",
        ("text",),
        names.as_value(parts),
    )
    return row["function"], row["queue"]


def define(schema: str, own_schema: str, name: str, id_column: str | None, recorded: str) -> None:
    """Creates or replaces the function. `recorded` is the JSON for its first line."""
    statement = f"SELECT {schema}._pgc_define_follower($1, $2, $3, $4)"
    spi.query(statement, ("name", "name", "text", "jsonb"), own_schema, name, id_column, recorded)


def link(schema: str, function: int, queue: int, hierarchy: HierarchyTable, target: Target) -> None:
    """Creates or replaces the queue's trigger."""
    statement = f"SELECT {schema}._pgc_link_follower($1, $2, $3, $4, $5, $6)"
    spi.query(statement, (*["oid"] * 4, "bool", "text"), function, queue, hierarchy.oid, *target)


def add_triggers(schema: str, function: int, target: Target) -> None:
    """Creates those that are missing or disabled. Their locks wait for the writers so far."""
    statement = (
        f"SELECT {schema}._pgc_execute(command) FROM {schema}._pgc_missing_triggers("
        f"$1, {schema}._pgc_descendants($2), $3) ORDER BY NOT member::pg_catalog.oid {EQUALS} $2"
    )
    for _ in range(3):  # a partition may have come while this call waited
        if not spi.query(statement, ("oid", "oid", "text"), function, target.oid, target.id_column):
            return
    raise Error("The partitions of the table kept changing while this call waited", "40001")


def apply_pending_notes(follower: Follower) -> None:
    """Fires the events that wait on a follower's queue.

    PostgreSQL alters or drops no table that has events waiting.
    """
    if follower.hierarchy is not None and follower.may_name_queue:
        spi.execute(f"SET CONSTRAINTS {follower.queue_sql} IMMEDIATE")


def drop(schema: str, follower: Follower) -> None:
    apply_pending_notes(follower)
    statement = f"SELECT {schema}._pgc_drop_follower($1)"
    if follower.is_callers:
        statement = (
            f"SELECT {schema}._pgc_execute(drop_command) FROM {schema}._pgc_followers"
            f" WHERE function {EQUALS} $1"
        )
    with own_ddl():
        spi.query(statement, ("oid",), follower.oid)


def set_stale_mark(follower: Follower, cause: str | None) -> None:
    """Marks a follower as out of step. A cause of None takes the mark away.

    COMMENT locks the function until the transaction ends. So whoever takes a mark away and then
    reads the edges sees the changes of all who have set it.
    """
    comment = COMMENT if cause is None else STALE + cause
    spi.execute(f"COMMENT ON FUNCTION {follower.function_sql}() IS {spi.quote_text(comment)}")


def _revoke_default_privileges(own: str) -> None:
    rows = spi.query(
        f"SELECT DISTINCT {spi.text('pg_catalog.pg_get_userbyid(grantee)')} AS name"
        " FROM pg_catalog.pg_default_acl, pg_catalog.aclexplode(defaclacl)"
        f" WHERE pg_catalog.pg_get_userbyid(defaclrole) {EQUALS} CURRENT_USER"
        f" AND NOT grantee {EQUALS} ANY (ARRAY[0::pg_catalog.oid, defaclrole])"
    )
    others = ", ".join(["PUBLIC", *(spi.quote_name(row["name"].decode()) for row in rows)])
    spi.execute(f"REVOKE ALL ON TABLE {own} FROM {others}")
    spi.execute(f"REVOKE ALL ON FUNCTION {own}() FROM {others}")
