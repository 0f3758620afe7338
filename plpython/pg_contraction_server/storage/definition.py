"""A hierarchy's definition: the columns of its table, and the header row that fills them."""

from collections.abc import Sequence
from typing import NamedTuple

from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.errors import DamagedError
from pg_contraction_server.postgres import names, spi
from pg_contraction_server.postgres.spi import EQUALS
from pg_contraction_server.reading.user_query import resolve
from pg_contraction_server.storage.table import HierarchyTable


class Definition(NamedTuple):
    """What a refresh needs. An earlier release's table lacks some columns with defaults."""

    edges_sql: str
    search_path: str
    created_by: str
    directed: bool
    measure: str = ""
    customizable: bool = False
    restrictions_sql: str = ""
    u_turn_cost: float = float("inf")
    dead_end_cost: float | None = None  # None is unsaid
    opposites: bool | None = None
    geometry: str = ""


DEFINITION_TYPES = dict.fromkeys(Definition._fields, "text")
DEFINITION_TYPES |= dict.fromkeys(("directed", "customizable", "opposites"), "bool")
DEFINITION_TYPES |= dict.fromkeys(("u_turn_cost", "dead_end_cost"), "float8")
TYPE_NAMES = {16: "bool", 25: "text", 701: "float8"}  # by their fixed oids
UNSAID = {"dead_end_cost", "opposites"}
PINNED = ("edges_sql", "search_path", "created_by", "restrictions_sql")


def for_caller(options: Definition, edges_sql: str, restrictions_sql: str) -> Definition:
    """Returns a definition that has these options with the caller's SQL, role and schemas."""
    # With pg_temp named last, no later temporary table can stand in for a table of the query.
    schemas = [name for name in spi.current_schemas() if not name.startswith("pg_temp_")]
    return options._replace(
        edges_sql=resolve(edges_sql),
        search_path=", ".join([*(names.as_value([name]) for name in schemas), "pg_temp"]),
        created_by=spi.current_role(),
        restrictions_sql=resolve(restrictions_sql),
    )


def create_table(
    schema: str, name: str, parts: list[str], definition: Definition
) -> HierarchyTable:
    spi.execute(
        f"CREATE TABLE {names.as_sql(parts)} (part pg_catalog.int4 PRIMARY KEY,"
        " edges_sql pg_catalog.text, search_path pg_catalog.text, created_by pg_catalog.text,"
        " directed pg_catalog.bool, vertices pg_catalog.int8, edges pg_catalog.int8,"
        " shortcuts pg_catalog.int8, bytes pg_catalog.int8, built_at pg_catalog.timestamptz,"
        " build_time pg_catalog.interval, ch_data pg_catalog.bytea NOT NULL,"
        " measure pg_catalog.text, customizable pg_catalog.bool,"
        " restrictions_sql pg_catalog.text, u_turn_cost pg_catalog.float8,"
        " dead_end_cost pg_catalog.float8, opposites pg_catalog.bool, geometry pg_catalog.text,"
        f" {_constraint(definition, PINNED)})"
        # Half-empty pages let the open block be rewritten in place, again and again.
        " WITH (fillfactor = 50)"
    )
    table = HierarchyTable.require(schema, name, parts)
    spi.execute(f"ALTER TABLE {table.sql} ALTER ch_data SET STORAGE EXTERNAL")
    return table


def allow(table: HierarchyTable, definition: Definition) -> None:
    """Lets a table without a header row take that of another definition."""
    present = _definition_types(table)
    columns = [column for column in PINNED if column in present]
    with spi.setting("client_min_messages", "warning"):
        spi.execute(
            f"ALTER TABLE {table.sql} DROP CONSTRAINT IF EXISTS definition_is_fixed,"
            f" ADD {_constraint(definition, columns)}"
        )


def _constraint(definition: Definition, columns: Sequence[str]) -> str:
    """Keeps a role that may merely write rows from slipping its own SQL into the next refresh."""
    pins = " AND ".join(
        f"pg_catalog.sha256(pg_catalog.convert_to({column}, 'UTF8')) {EQUALS}"
        f" pg_catalog.decode('{spi.sha256(getattr(definition, column).encode())}', 'hex')"
        for column in columns
    )
    return f"CONSTRAINT definition_is_fixed CHECK ({pins})"


def read_definition(table: HierarchyTable) -> Definition:
    columns = ", ".join(
        f"{spi.text(name) if kind == 'text' else name} AS {name}"
        for name, kind in _definition_types(table).items()
    )
    rows = spi.query(f"SELECT {columns} FROM ONLY {table.sql} WHERE part {EQUALS} 0")
    if len(rows) != 1 or any(rows[0][name] is None for name in rows[0].keys() - UNSAID):
        error = DamagedError("its definition is missing")
        error.hint = "If it was emptied or restored without its rows, drop it and create it again."
        raise error
    return Definition("", "", "", directed=True)._replace(**spi.decoded(rows[0]))


def says_opposites(table: HierarchyTable) -> bool:
    """Returns whether its creator gave that option, as true or as false."""
    query = f"SELECT FROM ONLY {table.sql} WHERE part {EQUALS} 0 AND opposites IS NOT NULL"
    return "opposites" in _definition_types(table) and len(spi.execute(query)) > 0


def insert_header(
    table: HierarchyTable,
    definition: Definition,
    stored: StoredHierarchy,
    header: bytes,
    seconds: float,
) -> None:
    types = _definition_types(table)
    values: list[object] = [getattr(definition, name) for name in types]
    types |= dict.fromkeys(("vertices", "edges", "shortcuts", "bytes"), "int8") | {
        "ch_data": "bytea"
    }
    values += [stored.vertices, stored.edges, stored.shortcuts, stored.size(), header, seconds]
    indices = ", ".join(f"${index}" for index in range(1, len(values)))
    insert = spi.prepare(
        f"INSERT INTO {table.sql} (part, {', '.join(types)}, built_at, build_time)"
        f" VALUES (0, {indices}, pg_catalog.clock_timestamp(),"
        f" pg_catalog.make_interval(secs => ${len(values)}))",
        (*types.values(), "float8"),
    )
    spi.run(insert, *values)


def _definition_types(table: HierarchyTable) -> dict[str, str]:
    """Returns the types of the definition's columns that this table has."""
    wanted = ",".join(DEFINITION_TYPES)
    rows = spi.query(
        "SELECT attname, atttypid::pg_catalog.int4 FROM pg_catalog.pg_attribute"
        f" WHERE attrelid {EQUALS} $1 AND attname {EQUALS} ANY ('{{{wanted}}}')",
        ("oid",),
        table.oid,
    )
    found = {row["attname"]: TYPE_NAMES.get(row["atttypid"]) for row in rows}
    return {name: kind for name, kind in DEFINITION_TYPES.items() if found.get(name) == kind}
