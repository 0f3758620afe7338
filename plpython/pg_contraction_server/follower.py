"""The objects through which one hierarchy follows one table.

A *follower* is a trigger function and a queue, which share a name and belong to the hierarchy's
creator. The table's triggers note ids in the queue. The queue's own trigger is deferred, and has
`catching_up` apply them at commit.

- All state is rows, so savepoints and exception blocks roll notes and their work back together.
- The function is SECURITY DEFINER. A writer needs no right, and has none to tamper with a note.
- A deferred trigger on the table itself would forbid a later TRUNCATE or ALTER in that transaction.
- The queue's trigger is FROM the hierarchy, which is a link that outlasts dumps and renaming, and
  that goes with the hierarchy. Without it the function does nothing.
- Only a table's owner may drop a trigger, but dropping the function drops them all.
"""

import os
from typing import NamedTuple

from pg_contraction_server import names, spi
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.table import Table

PREFIX = "_pgc_follow_"
# From this many on, reading all edges is about as fast as looking these up.
MOST_IDS = 50_000
# What the remembered SQL means must not depend on the writer.
PINNED = (
    *("standard_conforming_strings", "array_nulls", "transform_null_equals", "extra_float_digits"),
    *("timezone", "datestyle", "intervalstyle"),
)

# It stays in users' databases as it is, so it names nothing of ours but _pgc_catch_up.
# Only a transaction's first note queues an event, since that one takes them all.
BODY = """
DECLARE
    queue regclass := (
        SELECT c.oid FROM pg_class AS c JOIN pg_trigger ON tgrelid = c.oid AND tgname = c.relname
        WHERE c.relname = '{name}' AND pg_get_userbyid(c.relowner) = current_user);
    ids bigint[];  -- NULL is all
BEGIN
    IF queue IS NULL THEN
        IF NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = TG_RELID AND tgname = TG_NAME) THEN
            RAISE serialization_failure USING MESSAGE = format(
                'A hierarchy has begun to follow %s since this transaction began',
                TG_RELID::regclass);
        END IF;
        RETURN NULL;
    ELSIF TG_RELID = queue THEN
        EXECUTE format('SELECT %s._pgc_catch_up($1)', (
            SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_contraction'
        )) USING queue::oid;
        RETURN NULL;
    END IF;
    IF TG_LEVEL = 'STATEMENT' AND TG_OP <> 'TRUNCATE' THEN
        IF TG_OP = 'DELETE' THEN
            PERFORM FROM old_rows LIMIT 1;
        ELSE
            PERFORM FROM new_rows LIMIT 1;
        END IF;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    END IF;{finding_ids}
    EXECUTE format('INSERT INTO %1$s SELECT pg_current_xact_id(), $1,'
        ' NOT EXISTS (SELECT FROM %1$s WHERE writer = pg_current_xact_id())', queue) USING ids;
    RETURN NULL;
END
"""
# A column that has been renamed, or is no integer any more, leaves it at all ids.
FINDING_IDS = """
    IF TG_OP <> 'TRUNCATE' AND EXISTS (
        SELECT FROM pg_attribute AS a JOIN pg_type AS t ON t.oid = a.atttypid
        WHERE a.attrelid = TG_RELID AND a.attname = {literal}
            AND ARRAY[t.oid, t.typbasetype] && '{{20,21,23}}'
    ) THEN
        IF TG_LEVEL = 'ROW' THEN
            ids := CASE TG_OP WHEN 'INSERT' THEN ARRAY[NEW.{column}]
                WHEN 'DELETE' THEN ARRAY[OLD.{column}] ELSE ARRAY[OLD.{column}, NEW.{column}] END;
        ELSIF TG_OP <> 'INSERT' THEN
            ids := ARRAY(SELECT r.{column} FROM old_rows AS r LIMIT {limit});
        END IF;
        IF TG_LEVEL = 'STATEMENT' AND TG_OP <> 'DELETE' THEN
            ids := ids || ARRAY(SELECT r.{column}::bigint FROM new_rows AS r LIMIT {limit});
        END IF;
        ids := CASE WHEN cardinality(ids) < {limit} THEN ids END;
    END IF;"""
TRANSITIONS = {
    "INSERT": "NEW TABLE AS new_rows",
    "UPDATE": "OLD TABLE AS old_rows NEW TABLE AS new_rows",
    "DELETE": "OLD TABLE AS old_rows",
}
# Statement triggers are many times as fast. But logical replication fires none, and nor does a
# write through a parent, which the table may get later.
IS_UNSEEN = (
    f"pg_catalog.current_setting('session_replication_role') {EQUALS} 'replica'"
    " OR pg_catalog.pg_partition_root({oid}::pg_catalog.regclass) IS NOT NULL"
)
FOLLOWERS = f"""
    SELECT {spi.text("n.nspname")} AS schema, p.proname AS name,
        link.tgrelid::pg_catalog.int8 AS queue, link.tgconstrrelid::pg_catalog.int8 AS hierarchy, (
            SELECT pg_catalog.min(tgrelid::pg_catalog.int8) FROM pg_catalog.pg_trigger
            WHERE tgfoid {EQUALS} p.oid AND tgnargs {EQUALS} 1 AND tgparentid {EQUALS} 0
        ) AS followed
    FROM pg_catalog.pg_proc AS p JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} p.pronamespace
    LEFT JOIN pg_catalog.pg_trigger AS link
        ON link.tgname {EQUALS} p.proname AND link.tgfoid {EQUALS} p.oid
    WHERE p.proname OPERATOR(pg_catalog.~) '^{PREFIX}[0-9a-f]+$'
        AND pg_catalog.pg_has_role(p.proowner, 'USAGE')"""


class Follower(NamedTuple):
    """The three are oids, or None where that table has been dropped."""

    schema: str
    name: str
    queue: int | None
    hierarchy: int | None
    followed: int | None


class Member(NamedTuple):
    """The followed table, or one of its descendants."""

    oid: int
    sql: str
    owner: str
    is_partitioned: bool
    is_partition: bool
    inherits: bool
    is_ours: bool


def own_followers() -> list[Follower]:
    """Those that the caller may drop."""
    rows = spi.query(FOLLOWERS)
    return [Follower(**row | {"schema": row["schema"].decode()}) for row in rows]


def drop(follower: Follower) -> None:
    name = names.as_sql([follower.schema, follower.name])
    if follower.queue is not None:
        spi.execute(f"SET CONSTRAINTS {name} IMMEDIATE")  # a pending event would forbid the drop
    with spi.setting("client_min_messages", "warning"):
        spi.execute(f"DROP FUNCTION {name}() CASCADE")
        spi.execute(f"DROP TABLE IF EXISTS {name}")


def create(hierarchy: Table, family: list[Member], id_column: str | None) -> None:
    """`family` starts with the followed table."""
    name = PREFIX + os.urandom(6).hex()
    own = names.as_sql([hierarchy.schema, name])
    finding_ids = id_column and FINDING_IDS.format(
        column=spi.quote_name(id_column), literal=spi.quote_text(id_column), limit=2 * MOST_IDS
    )
    settings = "".join(f" SET {setting} FROM CURRENT" for setting in PINNED)
    note = spi.quote_text(
        f"Made by pgr_chFollow for {hierarchy.full_name}. pgr_chUnfollow drops it."
    )
    for statement in [
        f"CREATE FUNCTION {own}() RETURNS pg_catalog.trigger LANGUAGE plpgsql SECURITY DEFINER"
        f" SET search_path = pg_catalog, pg_temp SET jit = off{settings}"
        f" AS {spi.quote_text(BODY.format(name=name, finding_ids=finding_ids or ''))}",
        f"ALTER FUNCTION {own}() DEPENDS ON EXTENSION pg_contraction",
        f"COMMENT ON FUNCTION {own}() IS {note}",
        # No row of it outlasts its transaction, so it needs no WAL, and no publication takes it.
        f"CREATE UNLOGGED TABLE {own}"
        " (writer pg_catalog.xid8, ids pg_catalog.int8[], is_first pg_catalog.bool)",
        f"CREATE INDEX ON {own} (writer)",
        f"COMMENT ON TABLE {own} IS {note}",
        f"CREATE CONSTRAINT TRIGGER {name} AFTER INSERT ON {own} FROM {hierarchy.sql}"
        f" INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.is_first) EXECUTE FUNCTION {own}()",
        f"ALTER TABLE {own} ENABLE ALWAYS TRIGGER {name}",
    ]:
        spi.execute(statement)
    _set_rights(own, {member.owner for member in family})
    for member in family:
        _add_triggers(member, family, name, own, id_column)


def _set_rights(own: str, table_owners: set[str]) -> None:
    """Whatever the default privileges are. An owner's new partition needs the function."""
    rows = spi.query(
        f"SELECT DISTINCT {spi.text('pg_catalog.pg_get_userbyid(grantee)')} AS name"
        " FROM pg_catalog.pg_default_acl, pg_catalog.aclexplode(defaclacl)"
        f" WHERE pg_catalog.pg_get_userbyid(defaclrole) {EQUALS} CURRENT_USER"
        f" AND NOT grantee {EQUALS} ANY (ARRAY[0::pg_catalog.oid, defaclrole])"
    )
    others = ", ".join(["PUBLIC", *(spi.quote_name(row["name"].decode()) for row in rows)])
    spi.execute(f"REVOKE ALL ON TABLE {own} FROM {others}")
    spi.execute(f"REVOKE ALL ON FUNCTION {own}() FROM {others}")
    spi.execute(
        f"GRANT EXECUTE ON FUNCTION {own}() TO {', '.join(map(spi.quote_name, table_owners))}"
    )


def _add_triggers(
    member: Member, family: list[Member], name: str, function: str, id_column: str | None
) -> None:
    is_followed, on = member is family[0], f"ON {member.sql}"
    triggers = {"truncate": f"TRUNCATE {on} EXECUTE FUNCTION {function}()"}
    if is_followed or not member.is_partition:  # a partition gets its parent's
        is_alone = len(family) == 1 and not (member.is_partitioned or member.inherits)
        condition = f"WHEN ({IS_UNSEEN.format(oid=repr(str(member.oid)))})" if is_alone else ""
        column = spi.quote_text(id_column or "") if is_followed else ""
        triggers["row"] = (
            f"INSERT OR UPDATE OR DELETE {on} FOR EACH ROW {condition}"
            f" EXECUTE FUNCTION {function}({column})"
        )
        for event, tables in TRANSITIONS.items() if is_alone else ():
            triggers[event.lower()] = (
                f"{event} {on} REFERENCING {tables} EXECUTE FUNCTION {function}()"
            )
    for kind, definition in triggers.items():
        spi.execute(f"CREATE TRIGGER {name}_{kind} AFTER {definition}")
        if member.is_ours and kind in ("row", "truncate"):
            spi.execute(f"ALTER TABLE {member.sql} ENABLE ALWAYS TRIGGER {name}_{kind}")
