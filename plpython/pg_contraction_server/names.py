"""What a hierarchy's name means."""

from pg_contraction.errors import InputError
from pg_contraction.shared.scanner import looks_like_query, table_name
from pg_contraction_server import spi


def parse(name: str) -> list[str]:
    parts = table_name(name)
    for part in parts:
        # The server would cut it short, and two names could then mean one table.
        rows = spi.query(f"SELECT $1::pg_catalog.name {spi.EQUALS} $1 AS fits", ("text",), part)
        if not rows[0]["fits"]:
            refuse_query(name, "42622")
            raise InputError(f'Hierarchy name "{part[:100]}" is too long', "42622")
    return parts


def refuse_query(name: str, sqlstate: str) -> None:
    """For a name that has failed: pgr_dijkstra has an Edges SQL in that place."""
    if looks_like_query(name):
        raise InputError(
            "Expected the name of a hierarchy, but got a query",
            sqlstate,
            f"The argument starts with: {name.strip()[:60]}",
            "Build one from the Edges SQL with pgr_chCreate('roads', 'SELECT ...', directed),"
            " and then pass 'roads'.",
        )


def as_value(parts: list[str]) -> str:
    """For `to_regclass`."""
    return ".".join('"{}"'.format(part.replace('"', '""')) for part in parts)


def as_sql(parts: list[str]) -> str:
    return ".".join(map(spi.quote_name, parts))
