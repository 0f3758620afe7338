"""Lets the writers of a hierarchy wait for each other, and remembers what each found committed."""

from pg_contraction.errors import Error
from pg_contraction_server import spi
from pg_contraction_server.table import HierarchyTable

# By table: our last transaction that changed immutable rows, and those that it found
_found: dict[int, tuple[str, list[bytes]]] = {}


def lock_for_writing(table: HierarchyTable) -> None:
    """Keeps other writers out until the transaction ends, and no reader.

    An update and a refresh take the same lock, before any other on the table. So one that waits
    holds nothing that the lock's owner could come to need, as it would behind a row lock.
    """
    spi.query(f"LOCK TABLE ONLY {table.sql} IN SHARE ROW EXCLUSIVE MODE")


def require_same(table: HierarchyTable, found: HierarchyTable) -> None:
    """The name may have changed hands before the lock came."""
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


def before_immutable_change(table: HierarchyTable, rows: list[bytes]) -> None:
    """With the lock, and the immutable rows as they are."""
    transaction = spi.query("SELECT pg_catalog.pg_current_xact_id() AS id")[0]["id"]
    for oid in [oid for oid, (writer, _) in _found.items() if writer != transaction]:
        del _found[oid]
    _found.setdefault(table.oid, (transaction, rows))


def committed_rows(table_oid: int) -> list[bytes] | None:
    """The immutable rows that others see, if this transaction has changed them."""
    if table_oid in _found:
        transaction, rows = _found[table_oid]
        if (
            transaction
            == spi.query("SELECT pg_catalog.pg_current_xact_id_if_assigned() AS id")[0]["id"]
        ):
            return rows
    return None


def are_committed(table_oid: int, rows: list[bytes]) -> bool:
    committed = committed_rows(table_oid)
    return committed is None or committed[: len(rows)] == rows
