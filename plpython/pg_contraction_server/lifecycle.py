"""The functions that create, refresh and drop a stored hierarchy."""

from pg_contraction.engine.graph import Graph
from pg_contraction.engine.hierarchy import build
from pg_contraction.engine.runtime import Values
from pg_contraction.engine.stored import pack
from pg_contraction.errors import Error, InputError
from pg_contraction_server import cache, names, routers, spi, user_query
from pg_contraction_server.edges import read_graph
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Definition, Table


def create(name: str, edges_sql: str, directed: bool) -> Work:
    settings = Settings()
    role, schemas = _current_role(), _current_schemas()
    parts = names.parse(name)
    if len(parts) == 1:
        if not schemas:
            raise InputError("No schema has been selected to create the hierarchy in", "3F000")
        parts.insert(0, schemas[0])
    # With pg_temp named last, no later temporary table can stand in for a table of the query.
    lasting = [names.as_value([schema]) for schema in schemas if not schema.startswith("pg_temp_")]
    definition = Definition(user_query.resolve(edges_sql), ", ".join([*lasting, "pg_temp"]), role)
    table = Table.create(settings.schema, name, parts, definition)
    yield _build_into(table, definition, directed, settings, None)


def refresh(name: str, keep_order: bool) -> Work:
    settings = Settings()
    table = Table.require(settings.schema, name)
    _require_role(table.owner, "owner", name)
    spi.execute(f"LOCK TABLE ONLY {table.sql} IN EXCLUSIVE MODE")
    locked = Table.require(settings.schema, name)
    if (locked.oid, locked.owner) != (table.oid, table.owner):
        raise Error(f'Hierarchy "{name}" was replaced while the refresh waited', "40001")
    definition, directed = table.definition()
    _require_role(definition.created_by, "creator", name)
    old_order = None
    if keep_order:
        old = routers.load_stored(table, table.version())
        old_order = old.sections["ids"], old.sections["positions"]
    callers_path = spi.query(
        f"""SELECT {spi.text("pg_catalog.current_setting('search_path')")} AS path"""
    )[0]["path"].decode()
    # After a failure, the rollback restores it.
    _set_search_path(definition.search_path)
    summary = _build_into(table, definition, directed, settings, old_order)
    _set_search_path(callers_path)
    yield summary


def drop(name: str, if_exists: bool) -> Work:
    table = (Table.find if if_exists else Table.require)(spi.own_schema(), name)
    if table is not None:
        spi.execute(f"DROP TABLE {table.sql}")
        routers.close(table.oid)
        cache.forget(table.oid)
    yield [table is not None]


def _build_into(
    table: Table,
    definition: Definition,
    directed: bool,
    settings: Settings,
    old_order: tuple[Values, Values] | None,
) -> list[float]:
    job = settings.job()
    graph = Graph(job, directed)
    read_graph(settings.schema, definition.edges_sql, graph)
    stored = pack(build(graph, b"", old_order))
    del graph
    seconds = table.write(definition, stored, job)
    cache.Entry(table.oid, table.version()).publish(stored, settings.cache_size, job)
    return [stored.vertices, stored.edges, stored.shortcuts, stored.size, seconds]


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
