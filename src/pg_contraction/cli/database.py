"""Reads edges from, and writes results to, a server that has nothing of ours installed."""

import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg import sql
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus

from pg_contraction.cli.formats.columns import Attribute, Columns, Request
from pg_contraction.errors import Error, InputError
from pg_contraction.inputs.tables import Values
from pg_contraction.shared import edge_columns, scanner
from pg_contraction.shared.edge_columns import ID, Field

Connection = psycopg.Connection[tuple[Any, ...]]
COLUMN_TYPES = {
    "type": "text",
    **dict.fromkeys(
        ("cost", "reverse_cost", "agg_cost", "agg_measure", "route_agg_cost"), "float8"
    ),
    "is_new": "boolean",
    **dict.fromkeys(("from_fraction", "to_fraction", "from_cost", "to_cost"), "float8"),
    **dict.fromkeys(
        ("length", "distance", "load", "reverse_load", "overlap", "fraction"), "float8"
    ),
    "line": "text",
    "geom": "text",
    "flaw": "text",
    **dict.fromkeys(("path_id", "path_seq", "rank", "leg", "piece"), "int"),
    **dict.fromkeys(("contracted_vertices", "path_vertices", "path_edges", "edges"), "bigint[]"),
}
# By how the names of Arrow's types begin
SQL_TYPES = {
    "bool": "boolean",
    **dict.fromkeys(("uint64", "decimal"), "numeric"),
    **dict.fromkeys(("int", "uint"), "bigint"),
    **dict.fromkeys(("float", "double", "halffloat"), "float8"),
    "date": "date",
    **dict.fromkeys(("time32", "time64"), "time"),
    **dict.fromkeys(("binary", "large_binary"), "bytea"),
    **dict.fromkeys(("list", "large_list", "fixed_size_list", "struct", "map"), "jsonb"),
}


@contextmanager
def transaction(dsn: str) -> Iterator[Connection]:
    try:
        with psycopg.connect(dsn, fallback_application_name="pg-contraction") as connection:
            if connection.info.parameter_status("client_encoding") == "SQL_ASCII":
                connection.execute("SET LOCAL client_encoding = 'UTF8'")
            yield connection
    except psycopg.Error as error:
        message = error.diag.message_primary or str(error)
        raise Error(message, error.sqlstate or "", hint=error.diag.message_hint or "") from None
    except UnicodeEncodeError as error:
        raise InputError(f"The database's encoding lacks {error.object[error.start]!r}") from None


def first_row(connection: Connection, query: str, *values: object) -> tuple[Any, ...]:
    return connection.execute(query, values).fetchall()[0]


def read_columns(connection: Connection, text: str, request: Request, role: str) -> Columns:
    """Runs a query, and returns its wanted columns. `role` is what messages call the query."""
    backslashes = connection.info.parameter_status("standard_conforming_strings") == "off"
    query = scanner.only_statement(text, role, backslashes)
    # Parallel workers would shuffle the rows, and fewer digits would change the costs.
    connection.execute("SET LOCAL max_parallel_workers_per_gather = 0")
    connection.execute("SET LOCAL extra_float_digits = 3")
    connection.execute("SET LOCAL bytea_output = hex")
    names, types = _describe(connection, query, role)
    indices = edge_columns.find_columns(names, request.fields_for(names))
    for field, index in indices.items():
        if field.is_number:  # any geometry prints as something that the engine reads
            edge_columns.check_type(field, types[index])
    columns: dict[Field, Values] = {
        field: array("q" if field.type == "int8" else "d") if field.is_number else []
        for field in indices
    }
    readers = [
        (field, index, columns[field].append, _reader_for(field, types[index]))
        for field, index in indices.items()
    ]
    with connection.cursor().copy(
        f"COPY ({query}) TO STDOUT".encode(connection.info.encoding)
    ) as copy:
        for number, row in enumerate(copy.rows(), 1):
            for field, index, append, read in readers:
                if row[index] is None and field.default is not None:
                    append(field.default)
                    continue
                if row[index] is None and field.is_number:
                    edge_id = row[indices[ID]] if ID in indices else None
                    raise edge_columns.null_in_row(field, number, edge_id)
                append(read(row[index]))
    return Columns({field.name: column for field, column in columns.items()})


def _describe(connection: Connection, query: str, role: str) -> tuple[list[str], list[int]]:
    """Returns the columns' names and types.

    The server also makes sure here that it is one whole query.
    """
    encoding = connection.info.encoding
    prepared = connection.pgconn.prepare(b"", query.encode(encoding))
    if prepared.status != ExecStatus.COMMAND_OK:
        raise error_from_result(prepared, encoding)
    described = connection.pgconn.describe_prepared(b"")
    indices = range(described.nfields)
    if not indices:
        raise InputError(f"{role} must be one query that returns rows", "42P11")
    names = [(described.fname(index) or b"").decode(encoding, "replace") for index in indices]
    return names, [described.ftype(index) for index in indices]


def _reader_for(field: Field, type_oid: int) -> Callable[[str], object]:
    if not field.is_number:
        return lambda text: text
    if type_oid in edge_columns.INTEGER_TYPES:
        return int
    if edge_columns.NUMBER_TYPES[type_oid] == "float4":
        # The server's cast widens the binary value, not the short decimal that it prints.
        return lambda text: struct.unpack("f", struct.pack("f", float(text)))[0]
    return float


def _sql_type(attribute: Attribute) -> str:
    if attribute.field is None:
        return "bigint" if set(map(type, attribute.values)) == {int} else "text"
    name = str(attribute.field.type)
    if name.startswith("timestamp"):
        return "timestamptz" if attribute.field.type.tz else "timestamp"
    return next((own for start, own in SQL_TYPES.items() if name.startswith(start)), "text")


class Target:
    """The table for --into. It is checked before the work and replaced after it."""

    def __init__(self, connection: Connection, name: str, replace: bool) -> None:
        self.connection = connection
        self.replace = replace
        parts = scanner.table_name(name)
        if len(parts) == 1:
            (schema,) = first_row(connection, "SELECT pg_catalog.current_schema()")
            if schema is None:
                raise InputError("No schema has been selected to create the table in", "3F000")
            parts.insert(0, schema)
        self.name = sql.Identifier(*parts)
        # `text` is the name with its schema, and with only those quotes that it needs.
        self.exists, fits, self.text = first_row(
            connection,
            "SELECT pg_catalog.to_regclass(%s) IS NOT NULL, %s::text::name::text = %s::text,"
            " pg_catalog.format('%%I.%%I', %s::text, %s::text)",
            self.name.as_string(connection),
            parts[1],
            parts[1],
            *parts,
        )
        if not fits:
            raise InputError(f'The name "{name}" is too long', "42622")
        if self.exists and not replace:
            raise InputError(
                f'Table "{name}" exists already', "42P07", hint="Add --replace to replace it."
            )

    def write(
        self, names: Sequence[str], texts: Iterable[str], attributes: dict[str, Attribute]
    ) -> None:
        types = COLUMN_TYPES | {name: _sql_type(column) for name, column in attributes.items()}
        columns = sql.SQL(", ").join(
            sql.SQL("{} {}").format(sql.Identifier(name), sql.SQL(types.get(name, "bigint")))
            for name in names
        )
        if self.replace:
            self.connection.execute(sql.SQL("DROP TABLE IF EXISTS {}").format(self.name))
        self.connection.execute(sql.SQL("CREATE TABLE {} ({})").format(self.name, columns))
        with self.connection.cursor().copy(
            sql.SQL("COPY {} FROM STDIN (FORMAT csv)").format(self.name)
        ) as copy:
            for text in texts:
                copy.write(text)
