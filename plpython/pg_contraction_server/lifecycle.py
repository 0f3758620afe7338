"""The functions that create, refresh and drop a stored hierarchy."""

from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import InputError
from pg_contraction.shared.remarks import Audience
from pg_contraction_server import arrays, building, cache, follower, names, planning, routers, spi
from pg_contraction_server.definition import Definition, create_table
from pg_contraction_server.replies import Reply
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Table
from pg_contraction_server.user_query import resolve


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
    """Two of them come in arrays, since they may be NULL."""
    TurnCosts(u_turn_cost, arrays.only(dead_end_cost)).check(
        bool(restrictions_sql), Audience(spi.tell)
    )
    settings = Settings()
    role, schemas = building.current_role(), _current_schemas()
    qualified = names.parse(name)
    if len(qualified) == 1:
        if not schemas:
            raise InputError("No schema has been selected to create the hierarchy in", "3F000")
        qualified.insert(0, schemas[0])
    # With pg_temp named last, no later temporary table can stand in for a table of the query.
    lasting = [names.as_value([schema]) for schema in schemas if not schema.startswith("pg_temp_")]
    definition = Definition(
        resolve(edges_sql),
        ", ".join([*lasting, "pg_temp"]),
        role,
        directed,
        measure,
        customizable,
        resolve(restrictions_sql),
        u_turn_cost,
        arrays.only(dead_end_cost),
        arrays.only(opposites),
        geometry,
    )
    table = create_table(settings.schema, name, qualified, definition)
    return building.build_into(table, definition, settings, None, Audience(spi.tell))


@planning.one_reply
def refresh(name: str, keep_order: bool) -> Reply:
    settings = Settings()
    table = Table.require(settings.schema, name)
    return building.rebuild(table, building.take_charge(table, settings), settings, keep_order)


@planning.one_reply
def drop(name: str, if_exists: bool) -> Reply:
    table = (Table.find if if_exists else Table.require)(spi.own_schema(), name)
    if table is not None:
        for own in follower.own_followers():
            if own.hierarchy == table.oid:
                follower.drop(own)
        spi.execute(f"DROP TABLE {table.sql}")
        routers.close(table.oid)
        cache.forget(table.oid)
    return {"existed": table is not None}


def _current_schemas() -> list[str]:
    rows = spi.query(
        f"SELECT {spi.text('name')} AS name"
        " FROM pg_catalog.unnest(pg_catalog.current_schemas(false)) AS name"
    )
    return [row["name"].decode() for row in rows]
