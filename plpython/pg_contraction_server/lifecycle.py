"""The functions that create, refresh and drop a stored hierarchy."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from pg_contraction.engine import stored as stored_format
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.stored import Options, StoredHierarchy
from pg_contraction.engine.turns import TurnCosts
from pg_contraction.errors import Error, InputError
from pg_contraction.shared.edge_columns import Field, measure_fields
from pg_contraction.shared.remarks import Audience, Remark
from pg_contraction_server import cache, loading, names, parts, planning, routers, spi, writers
from pg_contraction_server.definition import (
    Definition,
    create_table,
    insert_header,
    read_definition,
)
from pg_contraction_server.edges import read_graph
from pg_contraction_server.reader import Batch
from pg_contraction_server.replies import Reply
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Table
from pg_contraction_server.user_query import resolve

Value = TypeVar("Value")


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
    TurnCosts(u_turn_cost, _only(dead_end_cost)).check(bool(restrictions_sql), Audience(spi.tell))
    settings = Settings()
    role, schemas = _current_role(), _current_schemas()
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
        _only(dead_end_cost),
        _only(opposites),
        geometry,
    )
    table = create_table(settings.schema, name, qualified, definition)
    return _build_into(table, definition, settings, None, Audience(spi.tell))


@planning.one_reply
def refresh(name: str, keep_order: bool) -> Reply:
    settings = Settings()
    table = Table.require(settings.schema, name)
    _require_role(table.owner, "owner", name)
    writers.take_turn(table)
    locked = Table.require(settings.schema, name)
    writers.require_same(table, locked)
    _require_role(locked.owner, "owner", name)
    definition = read_definition(table)
    _require_role(definition.created_by, "creator", name)
    version = table.lookup.version()
    writers.before_lasting_change(table, version.lasting_rows)
    old = loading.load(table, version).stored if keep_order else None
    callers_path = spi.query(
        f"""SELECT {spi.text("pg_catalog.current_setting('search_path')")} AS path"""
    )[0]["path"].decode()
    # After a failure, the rollback restores it.
    _set_search_path(definition.search_path)
    summary = _build_into(table, definition, settings, old, Audience(_tell_warnings))
    _set_search_path(callers_path)
    return summary


@planning.one_reply
def drop(name: str, if_exists: bool) -> Reply:
    table = (Table.find if if_exists else Table.require)(spi.own_schema(), name)
    if table is not None:
        spi.execute(f"DROP TABLE {table.sql}")
        routers.close(table.oid)
        cache.forget(table.oid)
    return {"existed": table is not None}


def _build_into(
    table: Table,
    definition: Definition,
    settings: Settings,
    old: StoredHierarchy | None,
    audience: Audience,
) -> Reply:
    job = settings.job()
    graph = Graph(job, definition.directed, definition.customizable)
    stored = stored_format.create(graph, _read(definition, graph, settings, audience), old)
    del graph
    header = parts.write(table, stored, job)
    seconds = round(job.seconds(), 6)
    insert_header(table, definition, stored, header, seconds)
    cache.Entry(table, table.lookup.version().lasting_rows).publish(
        stored, settings.cache_size, job
    )
    return {
        "vertices": stored.vertices,
        "edges": stored.edges,
        "shortcuts": stored.shortcuts,
        "bytes": stored.size(),
        "build_time": f"{seconds:.6f} seconds",
    }


def _read(definition: Definition, graph: Graph, settings: Settings, audience: Audience) -> Options:
    """Fills the graph, and returns all else that the definition gives."""
    fields = measure_fields(definition.measure) if definition.measure else ()
    columns = {field: bytearray() for field in fields}
    extras: dict[Field, Callable[[Batch], object]] = {
        field: partial(_extend, column, field) for field, column in columns.items()
    }
    lines = None
    if definition.geometry:
        from pg_contraction_server.lines import LineColumn

        lines = LineColumn(Field(definition.geometry, "shape"), graph.job, True)
        extras[lines.field] = lines.take
    reader = read_graph(settings.schema, definition.edges_sql, graph, extras=extras)
    measures = [column for field, column in columns.items() if field in reader.places]
    options = Options(
        audience,
        measures=measures[0] if measures else None,
        reverse_measures=measures[1] if measures[1:] else None,
        turn_costs=TurnCosts(definition.u_turn_cost, definition.dead_end_cost),
        opposites=definition.opposites,
        geometry=lines.geometry(reader) if lines else None,
    )
    if not definition.restrictions_sql:
        return options
    from pg_contraction_server.side_queries import restrictions

    return options._replace(restrictions=restrictions(settings, definition.restrictions_sql))


def _extend(column: bytearray, field: Field, batch: Batch) -> None:
    column += batch[field]


def _only(values: list[Value | None]) -> Value | None:
    return values[0] if values else None


def _tell_warnings(remark: Remark) -> None:
    """A notice is about the choice of options, which a refresh cannot change."""
    if not remark.is_notice:
        spi.tell(remark)


def _require_role(role: str, relation: str, name: str) -> None:
    if role != _current_role():
        raise Error(
            f'Only its {relation} can refresh hierarchy "{name}"',
            "42501",
            "A refresh runs the remembered Edges SQL, and never with another role's rights.",
            f'Refresh it as "{role}", or drop it and create it again.',
        )


def _current_role() -> str:
    return str(spi.query(f"SELECT {spi.text('CURRENT_USER')} AS role")[0]["role"].decode())


def _current_schemas() -> list[str]:
    rows = spi.query(
        f"SELECT {spi.text('name')} AS name"
        " FROM pg_catalog.unnest(pg_catalog.current_schemas(false)) AS name"
    )
    return [row["name"].decode() for row in rows]


def _set_search_path(path: str) -> None:
    spi.query("SELECT FROM pg_catalog.set_config('search_path', $1, true)", ("text",), path)
