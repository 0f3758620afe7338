"""pgr_chFollow and pgr_chUnfollow."""

from pg_contraction.errors import Error, InputError
from pg_contraction.shared.remarks import Remark
from pg_contraction_server import arrays, building, catching_up, follower, names, planning, spi
from pg_contraction_server.definition import Definition, read_definition
from pg_contraction_server.follower import Member
from pg_contraction_server.replies import Reply
from pg_contraction_server.settings import Settings
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.table import Table
from pg_contraction_server.user_query import as_subquery

FAMILY = f"""
    WITH RECURSIVE family (oid, depth) AS (
        SELECT $1, 0
        UNION SELECT inhrelid, depth OPERATOR(pg_catalog.+) 1
        FROM family JOIN pg_catalog.pg_inherits ON inhparent {EQUALS} oid
    )
    SELECT c.oid::pg_catalog.int8, {spi.text("nspname")} AS schema, {spi.text("relname")} AS name,
        {spi.text("pg_catalog.pg_get_userbyid(relowner)")} AS owner, relkind, relispartition,
        EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhrelid {EQUALS} c.oid) AS inherits,
        pg_catalog.pg_has_role(relowner, 'USAGE') AS is_ours
    FROM family JOIN pg_catalog.pg_class AS c ON c.oid {EQUALS} family.oid
    JOIN pg_catalog.pg_namespace AS n ON n.oid {EQUALS} relnamespace ORDER BY depth"""
MARKER = 7_007_007


@planning.one_reply
def follow(name: str, followed: int, id_column: list[str | None]) -> Reply:
    """The column comes in an array, since it may be NULL."""
    settings, column = Settings(), arrays.only(id_column)
    table = Table.require(settings.schema, name)
    building.require_role(table.owner, "owner", name)
    family = _family(settings.schema, followed)
    _check(table, read_definition(table), family[0], column)
    existed = _drop_followers(table, followed)
    # The triggers' locks wait for the writers so far, whose commits may need the turn.
    follower.create(table, family, column)
    if _family(settings.schema, followed) != family:
        raise Error(f"The partitions of {family[0].sql} changed while this call waited", "40001")
    definition = building.take_charge(table, settings)
    building.rebuild(table, definition, settings, True)
    if column is not None:
        _mention_index(settings.schema, definition)
    if strangers := [member for member in family if not member.is_ours]:
        spi.tell(_without_replication(strangers[0]))
    return {"is_new": not existed}


@planning.one_reply
def unfollow(name: str, followed: int) -> Reply:
    table = Table.find(spi.own_schema(), name)
    existed = _drop_followers(table, followed)
    if not existed and table is None:
        Table.require(spi.own_schema(), name)
    if not existed and table is not None:
        building.require_role(table.owner, "owner", name)
    return {"existed": existed}


def _drop_followers(table: Table | None, followed: int) -> bool:
    """Also what a dropped hierarchy has left on that table, and what dropped tables have left."""
    found = False
    for own in follower.own_followers():
        is_named = own.followed == followed and own.hierarchy == (table.oid if table else None)
        if is_named or own.followed is None or (own.followed, own.hierarchy) == (followed, None):
            follower.drop(own)
            found |= is_named
    return found


def _family(schema: str, oid: int) -> list[Member]:
    members = {}
    for row in spi.query(FAMILY, ("oid",), oid):
        sql = names.as_sql([row["schema"].decode(), row["name"].decode()])
        if row["relkind"] not in "rp":
            hint = "Follow the tables that it reads, each with its own call."
            raise InputError(f"{sql} is not a table of this database", "42809", hint=hint)
        kinds = row["relkind"] == "p", row["relispartition"], row["inherits"], row["is_ours"]
        members[row["oid"]] = Member(row["oid"], sql, row["owner"].decode(), *kinds)
    if not members:
        raise InputError(f"There is no table with the oid {oid}", "42P01")
    if spi.query(f"SELECT {schema}._pgc_is_hierarchy($1) AS it_is", ("oid",), oid)[0]["it_is"]:
        raise InputError("A hierarchy cannot follow a hierarchy", "42809")
    return list(members.values())


def _check(table: Table, definition: Definition, followed: Member, column: str | None) -> None:
    if not definition.customizable:
        raise Error(
            f'Hierarchy "{table.name}" is not customizable',
            "55000",
            hint="Create it with customizable => true.",
        )
    if table.schema.startswith("pg_temp_"):
        raise Error("A temporary hierarchy cannot follow a table, which others may write", "55000")
    level = spi.query("SELECT pg_catalog.current_setting('transaction_isolation') AS level")
    if not level[0]["level"].startswith("read "):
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
            raise InputError(f"{followed.sql} has no column '{column}'", "42703", hint=hint)
        if not rows[0]["is_integer"]:
            raise InputError(f"Column '{column}' is no integer", "42804", hint=hint)


def _mention_index(schema: str, definition: Definition) -> None:
    with spi.setting("search_path", definition.search_path):
        query = catching_up.edges_with_ids(definition, {MARKER, MARKER + 1})
        asked = f"SELECT {schema}._pgc_uses_index($1, '{MARKER}') AS does"
        if not spi.query(asked, ("text",), query)[0]["does"]:
            message = (
                "The Edges SQL has no index to find its ids by, so each commit reads all its rows"
            )
            spi.tell(
                Remark(
                    message, hint="Create one on the column that it gives as id.", is_notice=True
                )
            )


def _without_replication(member: Member) -> Remark:
    return Remark(
        f"Changes that logical replication makes to {member.sql} will not be followed",
        "Only the table's owner can enable a trigger for those.",
        "If it is subscribed, have its owner run ALTER TABLE ... ENABLE ALWAYS TRIGGER for the two"
        " triggers whose names end in _row and _truncate.",
        is_notice=True,
    )
