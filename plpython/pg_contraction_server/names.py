"""What a hierarchy's name means."""

from pg_contraction.errors import InputError
from pg_contraction.scanner import table_name
from pg_contraction_server import spi


def parse(name: str) -> list[str]:
    parts = table_name(name)
    for part in parts:
        # The server would cut it short, and two names could then mean one table.
        rows = spi.query(f"SELECT $1::pg_catalog.name {spi.EQUALS} $1 AS fits", ("text",), part)
        if not rows[0]["fits"]:
            raise InputError(f'Hierarchy name "{part[:100]}" is too long', "42622")
    return parts


def as_value(parts: list[str]) -> str:
    """For `to_regclass`."""
    return ".".join('"{}"'.format(part.replace('"', '""')) for part in parts)


def as_sql(parts: list[str]) -> str:
    return ".".join(map(spi.quote_name, parts))
