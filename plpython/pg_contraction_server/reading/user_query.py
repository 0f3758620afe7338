"""Opens a user's SQL text as a cursor, or says why it cannot be one."""

import plpy

from pg_contraction.errors import InputError
from pg_contraction.shared import scanner
from pg_contraction_server.postgres import spi

NOT_A_CURSOR, SYNTAX_ERROR = "42P11", "42601"
COMBINATIONS = "Combinations SQL"
# Scanning is slow and cannot be cancelled, and a longer text can do without it.
LONGEST_SCANNED = 100_000


def resolve(sql: str) -> str:
    """Returns the query of a prepared statement that is named, and any other text as it is.

    EXECUTE would do too, but it runs to its end before it gives a row, which no limit could stop.
    """
    if len(sql) > 1000:
        return sql
    for name in dict.fromkeys(filter(None, (sql, scanner.lone_name(sql)))):
        rows = spi.query(
            f"SELECT {spi.text('statement')} AS source, from_sql,"
            " pg_catalog.cardinality(parameter_types) AS parameters"
            f" FROM pg_catalog.pg_prepared_statements WHERE name {spi.EQUALS} $1",
            ("text",),
            name,
        )
        if not rows:
            continue
        if rows[0]["parameters"]:
            raise InputError(
                f'Prepared statement "{name}" needs parameters',
                "42P02",
                hint="Pass an EXECUTE statement that gives them.",
            )
        source: str = rows[0]["source"].decode()
        if not rows[0]["from_sql"]:
            return source
        query = len(source) <= LONGEST_SCANNED and scanner.prepared_query(
            source, name, _backslashes_escape()
        )
        return query or 'EXECUTE "{}"'.format(name.replace('"', '""'))
    return sql


def open_cursor(schema: str, sql: str, role: str) -> str:
    """Returns the cursor's name. `role` is what messages call the text."""
    try:
        rows = spi.query(f"SELECT {schema}._pgc_open($1) AS name", ("text",), sql)
    except plpy.SPIError as error:
        if spi.sqlstate(error).startswith("42") and len(sql) <= LONGEST_SCANNED:
            scanner.only_statement(sql, role, _backslashes_escape())
        if spi.sqlstate(error) == SYNTAX_ERROR and role == COMBINATIONS and _looks_like_ids(sql):
            raise InputError(
                str(error),
                SYNTAX_ERROR,
                f"The argument {sql[:50]} was taken for a {role}.",
                "Give ids a type, as in $2::bigint or $2::bigint[], or they count as text.",
            ) from None
        if spi.sqlstate(error) == NOT_A_CURSOR:
            raise InputError(f"{role} must be one query that returns rows", NOT_A_CURSOR) from None
        raise
    name: str = rows[0]["name"]
    return name


def as_subquery(sql: str, role: str) -> str:
    """Returns a query in brackets.

    It refuses EXECUTE and the like, which mean what each connection likes.
    """
    statement = scanner.only_statement(sql, role, _backslashes_escape())
    start, end = next(scanner.tokens(statement))
    if statement[start:end].lower() not in ("select", "table", "values", "with", "("):
        raise InputError(
            f"The {role} must be a plain query, and not {statement[start:end].upper()}",
            "55000",
            hint="Create the hierarchy again with the query itself.",
        )
    return f"({statement})"


def _looks_like_ids(sql: str) -> bool:
    return sql.isascii() and sql.lstrip(" {[+-")[:1].isdigit()


def _backslashes_escape() -> bool:
    rows = spi.query("SELECT pg_catalog.current_setting('standard_conforming_strings') AS value")
    return bool(rows[0]["value"] == "off")
