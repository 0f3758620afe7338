"""What a hierarchy's name means."""

from pg_contraction.errors import InputError
from pg_contraction.shared.scanner import looks_like_query, table_name
from pg_contraction_server.postgres import spi

LONGEST_NAME = 63
# The marks around a value from pgr_chWith, which no name has
OPENING, CLOSING = "<pgr_chWith ", " pgr_chWith>"


def is_value(name: str) -> bool:
    """Returns whether a name is really a value from pgr_chWith.

    One mark is enough, so that a damaged value is not taken for a name.
    """
    return name.startswith(OPENING) or name.endswith(CLOSING)


def parse(name: str) -> list[str]:
    if is_value(name):
        raise InputError(
            "Expected the name of a hierarchy, but got a value from pgr_chWith",
            hint="Such a value is for questions alone, and nothing can be written through it.",
        )
    parts = name.split(".")
    if len(parts) > 2 or not all(map(_is_plain, parts)):
        parts = table_name(name)
    for part in parts:
        if part.isascii() and len(part) <= LONGEST_NAME:
            continue
        # The server would cut it short, and two names could then mean one table.
        rows = spi.query(f"SELECT $1::pg_catalog.name {spi.EQUALS} $1 AS fits", ("text",), part)
        if not rows[0]["fits"]:
            refuse_query(name, "42622")
            raise InputError(f'Hierarchy name "{part[:100]}" is too long', "42622")
    return parts


def refuse_query(name: str, sqlstate: str) -> None:
    """Raises if a name that has failed is a query, since pgr_dijkstra has an Edges SQL in that
    place.
    """
    if looks_like_query(name):
        raise InputError(
            "Expected the name of a hierarchy, but got a query",
            sqlstate,
            f"The argument starts with: {name.strip()[:60]}",
            "Build one from the Edges SQL with pgr_chCreate('roads', 'SELECT ...', directed),"
            " and then pass 'roads'.",
        )


def as_value(parts: list[str]) -> str:
    """Returns a name as `to_regclass` takes it."""
    return ".".join('"{}"'.format(part.replace('"', '""')) for part in parts)


def as_given(parts: list[str]) -> str:
    """Returns a name for `parse` and for messages, with no needless quotes."""
    return ".".join(part if _is_plain(part) else as_value([part]) for part in parts)


def _is_plain(name: str) -> bool:
    """Returns whether it means the same with quotes and without."""
    return name.isascii() and name.isidentifier() and name == name.lower()


def as_sql(parts: list[str]) -> str:
    return ".".join(map(spi.quote_name, parts))
