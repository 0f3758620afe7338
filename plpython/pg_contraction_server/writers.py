"""Lets the writers of a hierarchy take turns."""

from pg_contraction.errors import Error
from pg_contraction_server import spi
from pg_contraction_server.table import Table


def take_turn(schema: str, table: Table) -> None:
    """Keeps other writers out until the transaction ends, and no reader.

    An update and a refresh take the same lock, before any other on the table. So one that waits
    holds nothing that the turn's owner could come to need, as it would behind a row lock.
    """
    spi.query(f"LOCK TABLE ONLY {table.sql} IN SHARE ROW EXCLUSIVE MODE")
    locked = Table.require(schema, table.name)
    if (locked.oid, locked.owner) != (table.oid, table.owner):
        raise Error(f'Hierarchy "{table.name}" was replaced while this call waited', "40001")
