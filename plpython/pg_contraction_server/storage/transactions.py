"""Remembers which of a hierarchy's rows were committed before this transaction changed them."""

from pg_contraction_server.postgres import spi
from pg_contraction_server.storage.table import HierarchyTable

# By table: our last transaction that changed immutable rows, and those that it found
_found: dict[int, tuple[str, list[bytes]]] = {}


def before_immutable_change(table: HierarchyTable, rows: list[bytes]) -> None:
    """Notes the committed immutable rows. Call it with the lock, before they are changed."""
    transaction = spi.query("SELECT pg_catalog.pg_current_xact_id() AS id")[0]["id"]
    for oid in [oid for oid, (writer, _) in _found.items() if writer != transaction]:
        del _found[oid]
    _found.setdefault(table.oid, (transaction, rows))


def committed_rows(table_oid: int) -> list[bytes] | None:
    """Returns the immutable rows that others see, if this transaction has changed them."""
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
