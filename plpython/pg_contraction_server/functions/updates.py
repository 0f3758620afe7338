"""pgr_chUpdate: takes the lock, and reads and checks the new costs."""

from pg_contraction.engine.runtime import Values
from pg_contraction.errors import Error
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction_server.postgres import arrays, planning, spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.side_queries import changes
from pg_contraction_server.session import registry, update_writer
from pg_contraction_server.storage import locks
from pg_contraction_server.storage.table import HierarchyTable


@planning.one_reply
def from_query(name: str, changes_sql: str) -> Reply:
    settings = Settings()
    # Rows read before the lock might undo what its last owner has committed.
    table = _lock_for_update(settings.schema, name)
    return {"edges": _update(table, settings, *changes(settings, changes_sql))}


@planning.one_reply
def from_arrays(name: str, ids: bytes, costs: bytes, reverse_costs: bytes) -> Reply:
    """Updates costs from arrays. An argument of no bytes at all stands for NULL."""
    backward = arrays.ids(reverse_costs, "reverse_costs") if reverse_costs else None
    columns = arrays.ids(ids, "ids"), arrays.ids(costs, "costs"), backward
    settings = Settings()
    table = _lock_for_update(settings.schema, name)
    return {"edges": _update(table, settings, *columns)}


def _update(
    table: HierarchyTable,
    settings: Settings,
    ids: Values,
    costs: Values,
    reverse_costs: Values | None,
) -> int:
    opened, job = registry.open_hierarchy(table.name), settings.job()
    locks.require_same(table, opened.table)
    opened.require_customizable()
    changes = opened.updates.updater.find(
        ids, costs, reverse_costs, job, NoticeReceiver(spi.notify)
    )
    if changes.edge_count > 0:
        update_writer.append(opened, changes, settings.cache_size, job)
    return changes.edge_count


def _lock_for_update(schema: str, name: str) -> HierarchyTable:
    table = HierarchyTable.require(schema, name)
    # Only some updates insert and delete, and a missing right should not wait for one of them.
    rights = " AND ".join(
        f"pg_catalog.has_table_privilege($1, '{right}')" for right in ("INSERT", "UPDATE", "DELETE")
    )
    if not spi.query(f"SELECT {rights} AS may", ("oid",), table.oid)[0]["may"]:
        raise Error(
            f'Permission denied to update hierarchy "{table.name}"',
            "42501",
            hint="It takes SELECT, INSERT, UPDATE and DELETE on its table.",
        )
    locks.lock_for_writing(table)
    return table
