"""Sets up and renews the following of tables, around a rebuild of the hierarchy."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pg_contraction.errors import Error, InputError, not_customizable
from pg_contraction.shared.notices import Notice
from pg_contraction_server.following import followers, isolation, pinned_settings, plans, problems
from pg_contraction_server.following.dependencies import Dependencies, words_in
from pg_contraction_server.following.followers import Follower
from pg_contraction_server.postgres import names, spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.reading.user_query import as_subquery
from pg_contraction_server.storage import building, locks
from pg_contraction_server.storage.definition import Definition
from pg_contraction_server.storage.table import HierarchyTable

MEMBERS = f"""
    SELECT c.oid::pg_catalog.int8, {spi.text("nspname")} AS schema, {spi.text("relname")} AS name,
        relkind, {spi.text("rolname")} AS owner, rolsuper AS is_superusers,
        pg_catalog.pg_has_role(relowner, 'USAGE') AS is_callers
    FROM pg_catalog.pg_class AS c JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} relnamespace
    JOIN pg_catalog.pg_roles AS r ON r.oid {EQUALS} relowner
    WHERE c.oid {EQUALS} ANY ({{}}._pgc_descendants($1)) ORDER BY NOT c.oid {EQUALS} $1"""


class Member(NamedTuple):
    """The followed table, or one of its descendants."""

    oid: int
    schema: str
    name: str
    relkind: str
    owner: str
    is_superusers: bool
    is_callers: bool

    @property
    def full_name(self) -> str:
        return names.as_given([self.schema, self.name])


def refresh_followed(table: HierarchyTable, settings: Settings, keep_order: bool) -> Reply:
    """Refreshes a followed hierarchy, with the settings that the next commit will have too."""
    followers.lock_followed_tables(table.oid)
    definition = building.lock_for_refresh(table)
    own = followers.of_hierarchy(settings.schema, table)
    problems.clear_stale_marks(settings.schema, own)
    with pinned_settings.for_creator(isolation.recorded_for(table, own).settings) as changed:
        for name in sorted(Dependencies.of(definition).settings().keys() & changed, key=str):
            message = f"The setting {name} keeps the value that it had in pgr_chFollow"
            spi.notify(Notice(message, hint="Call pgr_chFollow again to give it another."))
        return building.rebuild(table, definition, settings, keep_order)


@contextmanager
def following(
    schema: str,
    table: HierarchyTable,
    definition: Definition,
    columns: dict[int, str | None],
    *,
    renews: bool,
) -> Iterator[None]:
    """Makes the hierarchy follow some tables, each by a column. The block must rebuild it."""
    families = {oid: _members(schema, oid) for oid in columns}
    for oid, column in columns.items():
        _check(table, definition, families[oid][0], column)
    # The triggers' locks wait for the writers so far, whose commits may need the lock.
    old = followers.of_hierarchy(schema, table) if renews else []
    with followers.own_ddl():
        kept = [
            _install(schema, table, definition, families[oid][0], column, old)
            for oid, column in columns.items()
        ]
    followers.lock_followed_tables(table.oid)
    locks.lock_for_writing(table)
    locks.require_unchanged(table)
    isolation.refuse_foreign_triggers(table)
    roots = [family[0] for family in families.values()]
    replaced = [
        own
        for own in followers.all_followers(schema)
        if own.oid not in kept and own.may_drop and _is_replaced(own, table, roots)
    ]
    working = [
        own
        for own in followers.of_hierarchy(schema, table)
        if own.is_whole and own.followed is not None and own not in replaced
    ]
    problems.clear_stale_marks(schema, working)
    scans = plans.count_scans(working)
    yield
    if working:
        _record(schema, table, definition, scans, kept)
    for own in replaced:  # last, since dropping a trigger keeps the table's readers out
        followers.drop(schema, own)
    for family in families.values():
        _mention_owners(family)


def _install(
    schema: str,
    table: HierarchyTable,
    definition: Definition,
    root: Member,
    column: str | None,
    old: list[Follower],
) -> int:
    """Renews one of the `old` followers in place, or makes one. Returns the oid of its function."""
    target = followers.Target(root.oid, root.name in words_of(definition), column)
    wanted = root.schema, root.name, target.is_named, column
    for own in old:
        if own.followed == root.oid and own.is_whole and own.queue is not None:
            if (own.first_schema, own.first_name, own.is_named, own.id_column) != wanted:
                followers.apply_pending_notes(own)
                followers.link(schema, own.oid, own.queue, table, target)
            followers.add_triggers(schema, own.oid, target)
            return own.oid
    function, queue = followers.create(schema, table)
    followers.add_triggers(schema, function, target)
    followers.link(schema, function, queue, table, target)
    return function


def words_of(definition: Definition) -> frozenset[str]:
    return words_in(f"{definition.edges_sql} {definition.restrictions_sql}")


def _is_replaced(own: Follower, table: HierarchyTable, roots: list[Member]) -> bool:
    """Returns whether it is for one of those tables or what had its name, and for no other
    hierarchy.
    """
    if own.hierarchy is None:
        return own.followed is None or any(own.followed == root.oid for root in roots)
    return own.hierarchy == table.oid and any(
        own.followed == root.oid
        or (own.first_schema, own.first_name) == (root.schema, root.name)
        or (own.followed is None and own.first_name is None)
        for root in roots
    )


def _record(
    schema: str,
    table: HierarchyTable,
    definition: Definition,
    scans: dict[int, int],
    called: list[int],
) -> None:
    """Gives all followers in `scans` today's settings, and warns about those in `called`."""
    working = [own for own in followers.of_hierarchy(schema, table) if own.oid in scans]
    verdicts, found = plans.judge_all(schema, table, definition, working, scans)
    tables = [own.followed for own in working if own.followed is not None]
    recorded = isolation.record(schema, definition, tables)
    for own, (column, problem) in zip(working, verdicts, strict=True):
        followers.define(schema, own.schema, own.name, column, recorded)
        problems.record(own, problem)
        if own.oid in called:
            for problem in problems.of_follower(schema, own.oid):
                message = f'The following of hierarchy "{table.name}" has a flaw: {problem.problem}'
                spi.notify(problem.as_warning(message))
            if column is not None:
                found.mention_missing_index()


def _members(schema: str, oid: int) -> list[Member]:
    """Returns a table and then its descendants."""
    rows = spi.query(MEMBERS.replace("{}", schema), ("oid",), oid)
    members = [Member(**spi.decoded(row)) for row in rows]
    if not members:
        raise InputError(f"There is no table with the oid {oid}", "42P01")
    for member in members:
        if member.relkind not in "rp":
            hint = "Follow the tables that it reads, each with its own call."
            message = f"{member.full_name} is not a table of this database"
            raise InputError(message, "42809", hint=hint)
    if spi.query(f"SELECT {schema}._pgc_is_hierarchy($1) AS it_is", ("oid",), oid)[0]["it_is"]:
        raise InputError("A hierarchy cannot follow a hierarchy", "42809")
    return members


def _check(
    table: HierarchyTable, definition: Definition, followed: Member, column: str | None
) -> None:
    if not definition.customizable:
        raise not_customizable(table.name)
    if table.schema.startswith("pg_temp_"):
        raise Error("A temporary hierarchy cannot follow a table, which others may write", "55000")
    if not spi.is_read_committed():
        detail = "An older snapshot could miss what was committed before the triggers came."
        raise Error("pgr_chFollow needs the isolation level READ COMMITTED", "25001", detail)
    as_subquery(definition.edges_sql, "Edges SQL")
    if definition.restrictions_sql:
        as_subquery(definition.restrictions_sql, "Restrictions SQL")
    if column is not None:
        rows = spi.query(
            "SELECT ARRAY[t.oid, typbasetype] OPERATOR(pg_catalog.&&) '{20,21,23}' AS is_integer"
            f" FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_type AS t ON t.oid {EQUALS} atttypid"
            f" WHERE attrelid {EQUALS} $1 AND attname {EQUALS} $2",
            ("oid", "text"),
            followed.oid,
            column,
        )
        hint = "Name the column that holds the edge's id. With NULL, any change refreshes."
        if not rows:
            raise InputError(f"{followed.full_name} has no column '{column}'", "42703", hint=hint)
        if not rows[0]["is_integer"]:
            raise InputError(f"Column '{column}' is no integer", "42804", hint=hint)


def _mention_owners(family: list[Member]) -> None:
    """Says what follows from a table that another role owns."""
    for member in [member for member in family if not member.is_callers][:1]:
        spi.notify(
            Notice(
                f"Changes that logical replication makes to {member.full_name} will not be"
                " followed",
                "Only the table's owner can enable a trigger for those.",
                "If it is subscribed, have its owner run ALTER TABLE ... ENABLE ALWAYS TRIGGER for"
                " the two triggers whose names end in _row and _truncate.",
                is_warning=False,
            )
        )
    query = f"SELECT FROM pg_catalog.pg_roles WHERE rolname {EQUALS} CURRENT_USER AND rolsuper"
    if (others := [member for member in family if not member.is_superusers]) and spi.query(query):
        spi.notify(
            Notice(
                f'The role "{others[0].owner}" can now run code as a superuser',
                f"It owns {others[0].full_name}, and the remembered SQL runs as you at each write,"
                " with whatever that role puts in the table's definition or in its place.",
                "Let a role of its own create the hierarchy, with just SELECT and TRIGGER on the"
                " table.",
            )
        )
