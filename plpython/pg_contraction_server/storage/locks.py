"""The lock that lets one transaction at a time write a hierarchy."""

from pg_contraction.errors import Error
from pg_contraction_server.postgres import spi
from pg_contraction_server.storage.table import HierarchyTable


def lock_for_writing(table: HierarchyTable) -> None:
    """Keeps other writers out until the transaction ends, and no reader.

    An update and a refresh take the same lock, before any other on the table. So one that waits
    holds nothing that the lock's owner could come to need, as it would behind a row lock.
    """
    spi.query(f"LOCK TABLE ONLY {table.sql} IN SHARE ROW EXCLUSIVE MODE")


def require_same(table: HierarchyTable, found: HierarchyTable) -> None:
    """Raises unless the table is the one that was locked: a name may change hands."""
    if found.oid != table.oid:
        raise _replaced(table)


def require_unchanged(table: HierarchyTable) -> None:
    """Raises if the name or the table changed hands before the lock came."""
    owner = spi.text("pg_catalog.pg_get_userbyid(relowner)")
    rows = spi.query(
        f"SELECT {owner} AS owner FROM pg_catalog.pg_class"
        f" WHERE oid {spi.EQUALS} $1 AND oid {spi.EQUALS} pg_catalog.to_regclass($2)",
        ("oid", "text"),
        table.oid,
        table.full_name,
    )
    if not rows or rows[0]["owner"].decode() != table.owner:
        raise _replaced(table)


def _replaced(table: HierarchyTable) -> Error:
    return Error(f'Hierarchy "{table.name}" was replaced while this call waited', "40001")
