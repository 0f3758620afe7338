"""pgr_chFollow, pgr_chAdopt and pgr_chUnfollow."""

from pg_contraction.errors import Error, InputError
from pg_contraction_server.following import followers
from pg_contraction_server.following.setup import following, words_of
from pg_contraction_server.postgres import arrays, planning, spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.storage import building
from pg_contraction_server.storage.definition import for_caller, read_definition
from pg_contraction_server.storage.table import HierarchyTable


@planning.one_reply
def follow(name: str, followed: int, id_column: list[str | None]) -> Reply:
    """Makes a hierarchy follow a table. The column comes in an array, since it may be NULL."""
    settings, column = Settings(), arrays.only(id_column)
    table = HierarchyTable.require(settings.schema, name)
    definition = building.definition_for_creator(table, spi.current_role())
    existed = any(
        own.followed == followed for own in followers.of_hierarchy(settings.schema, table)
    )
    with following(settings.schema, table, definition, {followed: column}, renews=True):
        building.rebuild(table, building.lock_for_refresh(table), settings, keep_order=True)
    return {"is_new": not existed}


@planning.one_reply
def adopt(name: str, edges_sql: str, restrictions_sql: str) -> Reply:
    """Makes the hierarchy's owner its creator.

    The caller gives the SQL anew, so none runs that it has not chosen.
    """
    settings = Settings()
    table = HierarchyTable.require(settings.schema, name)
    if table.owner != spi.current_role():
        hint = f'Call it as "{table.owner}", or change the owner with ALTER TABLE.'
        raise Error(f'Only its owner can adopt hierarchy "{name}"', "42501", hint=hint)
    old = read_definition(table)
    if bool(restrictions_sql) != bool(old.restrictions_sql):
        raise InputError(
            f'Hierarchy "{name}" has {"a" if old.restrictions_sql else "no"} Restrictions SQL',
            hint="Give one just if it has one. The view pgr_hierarchy_definitions shows it.",
        )
    definition = for_caller(old, edges_sql, restrictions_sql)
    columns, words = {}, words_of(definition)
    for own in followers.of_hierarchy(settings.schema, table):
        is_reloaded = own.followed_name not in words and own.first_name in words
        if oid := (own.namesake if is_reloaded else None) or own.followed or own.namesake:
            columns[oid] = own.id_column
    # The old owner may have altered its followers, so they are made anew.
    with following(settings.schema, table, definition, columns, renews=False):
        return building.rebuild_as(table, definition, settings)


@planning.one_reply
def unfollow(name: str | None, followed: int | None) -> Reply:
    """Ends the following of a table.

    None stands for a table that has been dropped, and then finding nothing gives NULL.
    """
    schema = spi.own_schema()
    table = None if name is None else HierarchyTable.find(schema, name)
    existed = False
    for own in followers.all_followers(schema):
        is_meant = own.followed == followed and own.hierarchy == (table.oid if table else None)
        is_left_over = own.hierarchy is None and own.followed in (followed, None)
        if own.may_drop and (is_meant or is_left_over):
            followers.drop(schema, own)
            existed |= is_meant
    if not existed and (name is None or followed is None):
        return {"existed": None}
    if not existed and name is not None:
        building.require_role(
            HierarchyTable.require(schema, name).owner, "owner", name, spi.current_role()
        )
    return {"existed": existed}
