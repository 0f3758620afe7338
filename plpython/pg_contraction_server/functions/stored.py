"""The functions that create, refresh and drop a stored hierarchy."""

from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import InputError
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction_server.following import followers
from pg_contraction_server.postgres import arrays, names, planning, spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.session import registry
from pg_contraction_server.storage import building, cache
from pg_contraction_server.storage.definition import Definition, create_table, for_caller
from pg_contraction_server.storage.table import HierarchyTable


@planning.one_reply
def create(
    name: str,
    edges_sql: str,
    directed: bool,
    measure: str,
    customizable: bool,
    restrictions_sql: str,
    u_turn_cost: float,
    dead_end_cost: list[float | None],
    opposites: list[bool | None],
    geometry: str,
) -> Reply:
    """Creates a hierarchy. Two options come in arrays, since they may be NULL."""
    TurnCosts(u_turn_cost, arrays.only(dead_end_cost)).check(
        bool(restrictions_sql), NoticeReceiver(spi.notify)
    )
    settings = Settings()
    qualified = names.parse(name)
    if len(qualified) == 1:
        if not (schemas := spi.current_schemas()):
            raise InputError("No schema has been selected to create the hierarchy in", "3F000")
        qualified.insert(0, schemas[0])
    options = Definition("", "", "", directed, measure, customizable)._replace(
        u_turn_cost=u_turn_cost,
        dead_end_cost=arrays.only(dead_end_cost),
        opposites=arrays.only(opposites),
        geometry=geometry,
    )
    definition = for_caller(options, edges_sql, restrictions_sql)
    table = create_table(settings.schema, name, qualified, definition)
    return building.build_into(table, definition, settings, None, NoticeReceiver(spi.notify))


@planning.one_reply
def refresh(name: str, keep_order: bool) -> Reply:
    settings = Settings()
    table = HierarchyTable.require(settings.schema, name)
    if not followers.of_hierarchy(settings.schema, table):
        return building.rebuild(table, building.lock_for_refresh(table), settings, keep_order)
    from pg_contraction_server.following.setup import refresh_followed

    return refresh_followed(table, settings, keep_order)


@planning.one_reply
def drop(name: str, if_exists: bool) -> Reply:
    schema = spi.own_schema()
    table = (HierarchyTable.find if if_exists else HierarchyTable.require)(schema, name)
    if table is not None:
        for own in followers.of_hierarchy(schema, table):
            if own.may_drop:
                followers.drop(schema, own)
        spi.execute(f"DROP TABLE {table.sql}")
        registry.close(table.oid)
        cache.forget(table.oid)
    return {"existed": table is not None}
