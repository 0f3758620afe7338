"""Keeps a writer's connection from changing what the creator's SQL means or runs.

A SECURITY DEFINER function changes the current user and nothing else. This is all that a connection
carries into it, and why each is harmless:

- search_path. The follower's function sets its own, and the remembered SQL runs with the creator's.
- Temporary functions and operators. PostgreSQL never finds those without their schema.
- Temporary tables, views, sequences and types. Both paths have pg_temp last, but that is no help
  where the real object is gone, or a function sets its own path. See `refuse_temporary_objects`.
- Settings that change a result, and those that the SQL reads by name. pgr_chFollow records them,
  and `recorded_settings` puts them in force. One that cannot be put back fails the commit.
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
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import plpy

from pg_contraction.errors import Error
from pg_contraction.shared.edge_columns import EDGE_COLUMNS
from pg_contraction.shared.remarks import Remark
from pg_contraction_server import spi
from pg_contraction_server.definition import Definition
from pg_contraction_server.following.dependencies import Dependencies, words_in
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.table import Table

Values = dict[str, str | None]
IDENTITIES = ("session_authorization", "role", "is_superuser")
FOLLOW_AGAIN = "Its creator must call pgr_chFollow again, with the value that is meant."
REGCLASS = re.compile(r"(?i)to_reg(?:class|type)\s*\(([^)]*)")
TEMPORARY_OBJECTS = f"""
    SELECT {spi.text("COALESCE(relname, typname)")} AS name, c.oid IS NOT NULL AS is_relation,
        pg_catalog.pg_get_userbyid(COALESCE(relowner, typowner)) {EQUALS} CURRENT_USER AS is_own
    FROM pg_catalog.pg_depend AS d
    LEFT JOIN pg_catalog.pg_class AS c ON c.tableoid {EQUALS} classid AND c.oid {EQUALS} objid
    LEFT JOIN pg_catalog.pg_type AS t ON t.tableoid {EQUALS} classid AND t.oid {EQUALS} objid
    WHERE refclassid {EQUALS} 'pg_catalog.pg_namespace'::pg_catalog.regclass
        AND refobjid {EQUALS} pg_catalog.pg_my_temp_schema()
        AND COALESCE(c.oid, t.oid) IS NOT NULL"""
# For each name: whether any schema has it, whether a user's does, and what the search_path finds.
MEANINGS = f"""
    SELECT {spi.text("word")} AS word, pg_catalog.bool_or(schema IS NOT NULL) AS is_known,
        pg_catalog.bool_or(NOT schema {EQUALS} 11) IS true AS is_users,  -- 11 is pg_catalog
        pg_catalog.bool_or(is_relation AND is_visible) IS true AS finds_relation,
        pg_catalog.bool_or(NOT is_relation AND is_visible) IS true AS finds_type
    FROM pg_catalog.unnest($1) AS word LEFT JOIN LATERAL (
        SELECT relnamespace, true, pg_catalog.pg_table_is_visible(oid)
        FROM pg_catalog.pg_class WHERE relname {EQUALS} word::pg_catalog.name
        UNION ALL SELECT typnamespace, false, pg_catalog.pg_type_is_visible(oid)
        FROM pg_catalog.pg_type WHERE typname {EQUALS} word::pg_catalog.name
    ) AS found (schema, is_relation, is_visible)
        ON NOT schema {EQUALS} pg_catalog.pg_my_temp_schema()
        AND NOT pg_catalog.pg_is_other_temp_schema(schema)
    GROUP BY word"""
# Both are false for most connections, which are then spared the queries about them.
SUSPECTS = f"""
    SELECT relhastriggers OR NOT xmax {EQUALS} 0 AS may_have_triggers,
        NOT pg_catalog.pg_my_temp_schema() {EQUALS} 0 AS may_have_temporary_objects
    FROM pg_catalog.pg_class WHERE oid {EQUALS} $1"""
# Who made a trigger is not recorded, and its WHEN may call any function.
FOREIGN_TRIGGERS = f"""
    SELECT is_shared, relhastriggers, relhastriggers OR NOT c.xmax {EQUALS} 0 AS may_hide_one, (
        SELECT {spi.text("COALESCE(conname, tgname)")} FROM pg_catalog.pg_trigger
        JOIN pg_catalog.pg_proc AS p ON p.oid {EQUALS} tgfoid
        JOIN pg_catalog.pg_roles AS r ON r.oid {EQUALS} proowner
        LEFT JOIN pg_catalog.pg_constraint AS k ON k.oid {EQUALS} tgconstraint
        WHERE tgrelid {EQUALS} c.oid AND NOT tgenabled {EQUALS} 'D'
            AND (is_shared OR tgisinternal OR tgqual IS NOT NULL
                OR NOT (rolsuper OR proowner {EQUALS} relowner))
        LIMIT 1
    ) AS trigger
    FROM pg_catalog.pg_class AS c, LATERAL (
        SELECT EXISTS (
            SELECT FROM pg_catalog.aclexplode(relacl) WHERE NOT grantee {EQUALS} relowner
                AND privilege_type {EQUALS} ANY ('{{TRIGGER,REFERENCES}}'))
    ) AS rights (is_shared)
    WHERE c.oid {EQUALS} $1"""
DEFAULTS = f"""
    SELECT {spi.text("entry")} AS entry
    FROM pg_catalog.pg_db_role_setting, pg_catalog.unnest(setconfig) AS entry
    WHERE (setrole {EQUALS} 0 OR pg_catalog.pg_get_userbyid(setrole) {EQUALS} CURRENT_USER)
        AND (setdatabase {EQUALS} 0 OR setdatabase {EQUALS} (
            SELECT oid FROM pg_catalog.pg_database
            WHERE datname {EQUALS} pg_catalog.current_database()))
    ORDER BY setrole, setdatabase"""


class Recorded(NamedTuple):
    """What pgr_chFollow found. It is JSON on the first line of each follower's function.

    `harmless` has the words of the SQL that named no table and no user's type. Any role can read
    the function, so they are checksums. `temporary` has the creator's own temporary objects that
    the SQL used. `columns` is for the event triggers: the words that name a column.
    """

    settings: Values
    harmless: list[int]
    temporary: list[str]
    columns: list[str]

    def as_json(self) -> str:
        return json.dumps(self._asdict(), ensure_ascii=False)


@lru_cache(maxsize=16)
def parse(first_line: str, *set_clauses: str) -> Recorded:
    """A function of 0.3 has no such line, and keeps some settings in its SET clauses."""
    found = json.loads(first_line[3:]) if first_line.startswith("-- {") else {}
    clauses = (clause.partition("=") for clause in set_clauses)
    settings: Values = {name.lower(): value for name, _, value in clauses}
    settings.pop("search_path", None)
    settings.pop("jit", None)
    return Recorded(
        settings | found.get("settings", {}),
        found.get("harmless", [*map(_checksum, EDGE_COLUMNS)]),
        found.get("temporary", []),
        found.get("columns", []),
    )


def record(schema: str, definition: Definition, tables: list[int]) -> Recorded:
    """Call this after the SQL has run, which has loaded its modules and made its own tables."""
    dependencies = Dependencies.of(definition)
    read = _named_settings(dependencies)
    (row,) = spi.query(f"SELECT {spi.text(f'{schema}._pgc_result_settings()')} AS settings")
    settings = json.loads(row["settings"]) | _current_values(list(read))
    for name in sorted(name for name in read if read[name] and settings[name] is None):
        spi.tell(
            Remark(
                f"The remembered SQL reads the setting {name}, which has no value here",
                "PostgreSQL cannot unset it, so no writer that has set it will be able to commit.",
                "Set it, if need be to '', and call pgr_chFollow again.",
            )
        )
    temporary = {row["name"].decode() for row in spi.query(TEMPORARY_OBJECTS)}
    temporary &= dependencies.unqualified_names()
    meanings = _meanings(dependencies.words, definition)
    names = {word for word in meanings if meanings[word]["is_users"]} | temporary
    for source in dependencies.sources:  # these may look for a table that is not there yet
        names.update(*map(words_in, REGCLASS.findall(source.text)))
    rows = spi.query(
        f"SELECT {spi.text('attname')} AS name FROM pg_catalog.pg_attribute"
        f" WHERE attrelid {EQUALS} ANY ($1) AND attname {EQUALS} ANY ($2)",
        ("oid[]", "name[]"),
        tables,
        list(dependencies.words),
    )
    columns = {*EDGE_COLUMNS, definition.geometry, *(row["name"].decode() for row in rows)}
    columns |= {definition.measure, definition.measure and f"reverse_{definition.measure}"}
    return Recorded(
        settings,
        sorted(map(_checksum, dependencies.words - names)),
        sorted(word for word in temporary if not meanings[word]["finds_relation"]),
        sorted(columns - {""}),
    )


@contextmanager
def from_writer(table: Table, definition: Definition, recorded: Recorded) -> Iterator[None]:
    """Raises unless the remembered SQL can run safely inside. Call it with the hierarchy's lock."""
    (suspects,) = spi.query(SUSPECTS, ("oid",), table.oid)
    if suspects["may_have_triggers"]:
        refuse_foreign_triggers(table)
    dependencies = Dependencies.of(definition)
    if suspects["may_have_temporary_objects"]:
        refuse_temporary_objects(dependencies, definition, recorded)
    wanted, read = wanted_settings(dependencies, recorded), dependencies.settings()
    current = _current_values(list(wanted))
    for name in (name for name in wanted if wanted[name] != current[name]):
        if name in IDENTITIES:
            raise Error(
                f"The remembered SQL depends on the session's user, who was {wanted[name]}",
                "42501",
                hint="Use current_user, which is always the hierarchy's creator.",
            )
        if wanted[name] is None and read.get(name):
            raise Error(
                f"The remembered SQL reads the setting {name}, which had no value in pgr_chFollow",
                "55000",
                "This connection has set it, and PostgreSQL cannot unset it.",
                FOLLOW_AGAIN,
            )
    with _in_force(wanted, current):
        yield


@contextmanager
def recorded_settings(recorded: Recorded) -> Iterator[list[str]]:
    """For the creator's own calls. It gives the names of those that it had to change."""
    wanted = {name: value for name, value in recorded.settings.items() if name not in IDENTITIES}
    current = _current_values(list(wanted))
    with _in_force(wanted, current):
        yield [name for name in wanted if (wanted[name] or "") != (current[name] or "")]


def wanted_settings(dependencies: Dependencies, recorded: Recorded) -> Values:
    """A setting that the SQL has only read since pgr_chFollow takes the creator's default."""
    missing = _named_settings(dependencies).keys() - recorded.settings.keys()
    if not missing:
        return recorded.settings
    entries = (row["entry"].decode().partition("=") for row in spi.query(DEFAULTS))
    defaults: Values = {name.lower(): value for name, _, value in entries}
    for name in sorted(missing - defaults.keys()):
        raise Error(
            f"The remembered SQL reads the setting {name}, whose value has not been recorded",
            "55000",
            "A view, a policy or a function is new, or the following is older than version 0.4.",
            FOLLOW_AGAIN,
        )
    return recorded.settings | {name: defaults[name] for name in missing}


def refuse_temporary_objects(
    dependencies: Dependencies, definition: Definition, recorded: Recorded
) -> None:
    """Refuses one that the SQL could find in place of what it found in pgr_chFollow."""
    objects = [spi.decoded(row) for row in spi.query(TEMPORARY_OBJECTS)]
    objects = [row for row in objects if not (row["is_own"] and row["name"] in recorded.temporary)]
    if not objects:
        return
    objects += [
        {"name": f"_{row['name']}", "is_relation": False} for row in objects
    ]  # their arrays
    meanings = _meanings({row["name"] for row in objects}, definition)
    sources = [source for source in dependencies.sources if source.prefers_temporary_objects]
    exposed = Dependencies(sources, [*dependencies.words, definition.created_by])
    names, exposed_names = dependencies.unqualified_names(), exposed.unqualified_names()
    computes_names = not exposed.words.isdisjoint(("execute", "regclass", "to_regclass"))
    for row in objects:
        name, meaning = row["name"], meanings[row["name"]]
        was_a_name = _checksum(name) not in recorded.harmless
        is_gone = not meaning["finds_relation" if row["is_relation"] else "finds_type"]
        if name in names and was_a_name and is_gone:
            detail = "The SQL has that name in it, and finds nothing else under it."
            hint = "Drop or rename the temporary object, or bring back what had its name."
        elif (name in exposed_names and was_a_name) or (
            (name in exposed_names or computes_names) and meaning["is_known"]
        ):
            detail = "The SQL calls a function whose own search_path does not end with pg_temp."
            hint = "Drop or rename the temporary object, or add pg_temp to that search_path."
        else:
            continue
        message = f'The temporary object "{name}" could stand in for one of the remembered SQL'
        raise Error(message, "42501", detail, hint)


def refuse_foreign_triggers(table: Table) -> None:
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
        if row["is_shared"] and row["may_hide_one"] and not spi.is_read_committed():
            raise Error(
                "The hierarchy may have a trigger that this transaction's snapshot cannot see",
                "42501" if row["relhastriggers"] else "40001",
                hint=revoke,
            )


def _named_settings(dependencies: Dependencies) -> dict[str, bool]:
    read = dependencies.settings()
    if None in read:
        raise Error(
            "The remembered SQL reads a setting whose name is computed, or reads pg_settings",
            "55000",
            "Its value would be that of whoever writes the table.",
            "Give current_setting a literal name, also in views, policies and functions.",
        )
    return {
        name: minds_empty for name, minds_empty in read.items() if name != "search_path" and name
    }


def _meanings(words: set[str], definition: Definition) -> dict[str, spi.Row]:
    with spi.setting("search_path", definition.search_path):
        return {row["word"].decode(): row for row in spi.query(MEANINGS, ("text[]",), list(words))}


def _checksum(word: str) -> int:
    return zlib.crc32(word.encode())


def _current_values(names: list[str]) -> Values:
    value = spi.text("pg_catalog.current_setting(pg_catalog.unnest($1), true)")
    (row,) = spi.query(f"SELECT ARRAY(SELECT {value}) AS values", ("text[]",), names)
    values = (None if value is None else value.decode() for value in row["values"])
    return dict(zip(names, values, strict=True))


@contextmanager
def _in_force(wanted: Values, current: Values) -> Iterator[None]:
    """After a failure, the rollback restores them."""
    changed = [name for name in wanted if wanted[name] != current[name]]
    for name in changed:
        try:
            _set(name, wanted[name] or "")
        except plpy.SPIError:
            if not name.startswith("lc_"):
                raise
            _set(name, "C")  # the database was restored on a machine without that locale
    yield
    for name in changed:
        _set(name, current[name])


def _set(name: str, value: str | None) -> None:
    spi.query("SELECT pg_catalog.set_config($1, $2, true) IS NULL", ("text", "text"), name, value)
