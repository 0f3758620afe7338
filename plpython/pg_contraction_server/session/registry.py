"""The hierarchies that this connection has open, each checked against its table at every use."""

from pg_contraction.errors import Error
from pg_contraction.shared.notices import SILENT, NoticeReceiver
from pg_contraction_server.postgres import spi
from pg_contraction_server.session.open_hierarchy import OpenHierarchy
from pg_contraction_server.session.overrides import Overrides
from pg_contraction_server.storage.table import HierarchyTable

MOST_OPEN = 16

# By the name as given, the least recently used first
_open: dict[str, OpenHierarchy] = {}


def open_hierarchy(
    name: str, overrides: Overrides | None = None, receiver: NoticeReceiver = SILENT
) -> OpenHierarchy:
    # It is out of the list meanwhile, so a failure cannot leave one that is half updated.
    known = _open.pop(name, None)
    if (
        known is None
        or (known.open_results and known.overrides.current is not overrides)
        or not known.catch_up()
    ):
        known = None  # lets go of the old version before the new one is loaded
        known = _open_afresh(name)
        if len(_open) >= MOST_OPEN:
            del _open[next(iter(_open))]
    known.overrides.replace(overrides, receiver)
    _open[name] = known
    return known


def close(table_oid: int) -> None:
    for name in [name for name, known in _open.items() if known.table.oid == table_oid]:
        del _open[name]


def _open_afresh(name: str) -> OpenHierarchy:
    # The name can change hands between the catalog look-up and the lock that reading takes.
    for _ in range(3):
        table = HierarchyTable.require(spi.own_schema(), name)
        version = table.lookup.version()
        if version.named_oid == version.planned_oid == table.oid:
            return OpenHierarchy(table, version)
    raise Error(f'Hierarchy "{name}" was replaced after this query began', "40001")
