"""Keeps a writer's connection from changing what the creator's SQL means or runs.

A SECURITY DEFINER function changes the current user and nothing else. This is all that a connection
carries into it, and why each is harmless:

- search_path. The follower's function sets its own, and the remembered SQL runs with the creator's.
- Temporary functions and operators. PostgreSQL never finds those without their schema.
- Temporary tables, views, sequences and types. Both paths have pg_temp last, but that is no help
  where the real object is gone, or a function sets its own path. See `temporary_objects`.
- Settings that change a result, and those that the SQL reads by name. pgr_chFollow records them,
  and `pinned_settings` puts them in force. One that cannot be put back fails the commit.
- All other settings. They choose among plans with the same rows, say what is logged, or set limits
  such as lock_timeout and pg_contraction.max_memory, with which a writer only fails its own commit.
- The session's user. SQL that asks for it is treated as reading a setting that cannot be put back.
- Triggers and foreign keys that the writer has put on the hierarchy: see `refuse_foreign_triggers`.
  One on a queue is disabled by an event trigger, and the follower's function refuses it too.
- The snapshot. An old one fails on the hierarchy's open block, which every commit writes. It also
  hides new rows of the catalog from us, though not from the server: see `refuse_foreign_triggers`.
- Prepared statements and cursors. The remembered SQL must be a plain query, and our cursors get
  unused names from the server. A function that used one by name would fail for any other writer.
- The seed of random(), currval(), the client's address and the like. SQL that uses those has no
  one result that a hierarchy could be in step with.
- Locks, LISTEN and pending triggers. These make a commit wait or fail, and run as the writer.
- The Python interpreter. Only a superuser can put code there.
- What other extensions keep, such as dblink's named connections. We cannot see that. It gives the
  SQL other rows at worst, and only if the SQL asks for it by name.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from pg_contraction.errors import Error
from pg_contraction.shared.edge_columns import EDGE_COLUMNS, measure_fields
from pg_contraction_server.following import pinned_settings, temporary_objects
from pg_contraction_server.following.dependencies import Dependencies
from pg_contraction_server.following.followers import Follower
from pg_contraction_server.following.pinned_settings import Values
from pg_contraction_server.following.temporary_objects import Words
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.storage.definition import Definition
from pg_contraction_server.storage.table import HierarchyTable

# The first two are false for most connections, which are then spared the queries about them.
STATE = f"""
    SELECT relhastriggers OR NOT c.xmax {EQUALS} 0 AS may_have_triggers,
        NOT pg_catalog.pg_my_temp_schema() {EQUALS} 0 AS may_have_temporary_objects,
        {spi.text("pg_catalog.split_part(prosrc, pg_catalog.chr(10), 1)")} AS first_line,
        {spi.text("pg_catalog.array_to_string(proconfig, pg_catalog.chr(10))")} AS set_clauses
    FROM pg_catalog.pg_class AS c, pg_catalog.pg_proc AS p
    WHERE c.oid {EQUALS} $1 AND p.oid {EQUALS} $2"""
# Who made a trigger is not recorded, and its WHEN may call any function.
FOREIGN_TRIGGERS = f"""
    SELECT equicost, relhastriggers, relhastriggers OR NOT c.xmax {EQUALS} 0 AS may_hide_one, (
        SELECT {spi.text("COALESCE(conname, tgname)")} FROM pg_catalog.pg_trigger
        JOIN pg_catalog.pg_proc AS p ON p.oid {EQUALS} tgfoid
        JOIN pg_catalog.pg_roles AS r ON r.oid {EQUALS} proowner
        LEFT JOIN pg_catalog.pg_constraint AS k ON k.oid {EQUALS} tgconstraint
        WHERE tgrelid {EQUALS} c.oid AND NOT tgenabled {EQUALS} 'D'
            AND (equicost OR tgisinternal OR tgqual IS NOT NULL
                OR NOT (rolsuper OR proowner {EQUALS} relowner))
        LIMIT 1
    ) AS trigger
    FROM pg_catalog.pg_class AS c, LATERAL (
        SELECT EXISTS (
            SELECT FROM pg_catalog.aclexplode(relacl) WHERE NOT grantee {EQUALS} relowner
                AND privilege_type {EQUALS} ANY ('{{TRIGGER,REFERENCES}}'))
    ) AS rights (equicost)
    WHERE c.oid {EQUALS} $1"""


class Recorded(NamedTuple):
    """What pgr_chFollow found. It is JSON on the first line of each follower's function."""

    settings: Values
    words: Words


def record(schema: str, definition: Definition, tables: list[int]) -> str:
    """Returns what is recorded for a follower, as JSON.

    Call it after the SQL has run, which has loaded its modules and made its tables. `columns` is
    for the event triggers, which warn when such a column of the tables changes.
    """
    dependencies = Dependencies.of(definition)
    rows = spi.query(
        f"SELECT {spi.text('attname')} AS name FROM pg_catalog.pg_attribute"
        f" WHERE attrelid {EQUALS} ANY ($1) AND attname {EQUALS} ANY ($2)",
        ("oid[]", "name[]"),
        tables,
        list(dependencies.words),
    )
    columns = {*EDGE_COLUMNS, definition.geometry, *(row["name"].decode() for row in rows)}
    if definition.measure:
        columns.update(field.name for field in measure_fields(definition.measure))
    found = {
        "settings": pinned_settings.record(schema, dependencies),
        "columns": sorted(columns - {""}),
        **temporary_objects.record(dependencies, definition)._asdict(),
    }
    return json.dumps(found, ensure_ascii=False)


def recorded_for(table: HierarchyTable, some: list[Follower]) -> Recorded:
    """Returns the record of the hierarchy's own followers. Another role's could say anything."""
    for follower in some:
        if follower.is_creators:
            return _recorded(spi.query(STATE, ("oid", "oid"), table.oid, follower.oid)[0])
    return Recorded({}, Words(None, []))


@contextmanager
def from_writer(table: HierarchyTable, definition: Definition, function_oid: int) -> Iterator[None]:
    """Raises unless the remembered SQL can run safely inside.

    Call it with the hierarchy's lock, since pgr_chFollow may have changed the record until then.
    """
    (state,) = spi.query(STATE, ("oid", "oid"), table.oid, function_oid)
    if state["may_have_triggers"]:
        refuse_foreign_triggers(table)
    dependencies, recorded = Dependencies.of(definition), _recorded(state)
    if state["may_have_temporary_objects"]:
        temporary_objects.refuse(dependencies, definition, recorded.words)
    with pinned_settings.for_writer(dependencies, recorded.settings):
        yield


def refuse_foreign_triggers(table: HierarchyTable) -> None:
    """Refuses any on the hierarchy that another role may have made, since it would run as ours.

    A table's first trigger updates its row in pg_class, which an old snapshot sees by its xmax.
    """
    revoke = "Revoke TRIGGER and REFERENCES on the hierarchy from other roles."
    for row in spi.query(FOREIGN_TRIGGERS, ("oid",), table.oid):
        if row["trigger"] is not None:
            raise Error(
                f'The trigger or foreign key "{row["trigger"].decode()}" on the hierarchy would run'
                " with its creator's rights",
                "42501",
                "Another role may have made it.",
                f"Drop it. {revoke}",
            )
        if row["equicost"] and row["may_hide_one"] and not spi.is_read_committed():
            raise Error(
                "The hierarchy may have a trigger that this transaction's snapshot cannot see",
                "42501" if row["relhastriggers"] else "40001",
                hint=revoke,
            )


def _recorded(state: spi.Row) -> Recorded:
    return _parse(state["first_line"].decode(), (state["set_clauses"] or b"").decode())


@lru_cache(maxsize=16)
def _parse(first_line: str, set_clauses: str) -> Recorded:
    """Reads the record from a follower's function.

    A function of 0.3 has no such line, and keeps some settings in its SET clauses.
    """
    found = json.loads(first_line[3:]) if first_line.startswith("-- {") else {}
    clauses = (clause.partition("=") for clause in set_clauses.splitlines())
    settings: Values = {
        name.lower(): value for name, _, value in clauses if name not in ("search_path", "jit")
    }
    words = Words(found.get("harmless"), found.get("temporary", []))
    return Recorded(settings | found.get("settings", {}), words)
