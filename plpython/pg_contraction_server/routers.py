"""The hierarchies that this connection has open, each checked against its table at every use."""

from collections.abc import Iterator

import plpy

from pg_contraction.engine.routing import Router
from pg_contraction.engine.runtime import Batch, Job, Rows
from pg_contraction.engine.stored import (
    Changes,
    Header,
    StoredHierarchy,
    checked,
    new_updater,
    read_blocks,
)
from pg_contraction.errors import DamagedError, Error
from pg_contraction_server import cache, spi
from pg_contraction_server.settings import Reporter, Settings
from pg_contraction_server.table import Table
from pg_contraction_server.version import Version

MOST_OPEN = 16


class OpenHierarchy:
    """The cached hierarchy, with the updates in the table's open block applied on top."""

    def __init__(self, table: Table, version: Version) -> None:
        self.table = table
        self.version = version
        self.stored = load_stored(table, version)
        self.router = Router(self.stored)
        self.applied = self.undo = Changes()
        self.open_results = 0
        if self.stored.is_customizable:
            self.updater = new_updater(self.stored)
        self._follow(version)

    def batches(self, rows: Rows) -> Iterator[Batch]:
        """A cursor may leave a result half read. Until it ends, this copy keeps its costs."""
        self.open_results += 1
        try:
            yield from rows
        finally:
            self.open_results -= 1

    def catch_up(self) -> bool:
        """Returns false if the table has to be opened afresh."""
        try:
            if self.table.lookup.is_current(self.version):
                return True
            version = self.table.lookup.version()
        except plpy.SPIError as error:
            # The table is gone, altered or forbidden. Opening it afresh will say which.
            if spi.sqlstate(error).startswith(("42", "3F")):
                return False
            raise
        if version[:-1] == self.version[:-1]:
            self.version = version
        else:
            if (
                self.open_results
                or version[:2] != self.version[:2]
                or version.lasting_rows != self.version.lasting_rows
            ):
                return False
            self._follow(version)
        return True

    def _follow(self, version: Version) -> None:
        """The open block usually grows. After a rollback, or in an old snapshot, it is another."""
        blocks = list(
            read_blocks(version.open_block, Header(version.header).checksum, version.block_count)
        )
        if len(blocks) != self.stored.is_customizable:
            raise DamagedError("its row of recent updates is missing or out of place")
        for wanted in blocks:
            job = Job(progress=Reporter(False))
            kept = self.applied.edge_count
            if wanted.part(0, kept) != self.applied:
                self.updater.apply(self.undo, job)
                self.undo, kept = Changes(), 0
            added = wanted.part(kept, wanted.edge_count)
            self.undo = self.updater.current(added.edges, job).then(self.undo)
            self.updater.apply(added, job)
            self.applied = wanted
        self.version = version


# By the name as given, the least recently used first
_open: dict[str, OpenHierarchy] = {}


def open_hierarchy(name: str) -> OpenHierarchy:
    # It is out of the list meanwhile, so a failure cannot leave one that is half updated.
    known = _open.pop(name, None)
    if known is None or not known.catch_up():
        known = None  # lets go of the old version before the new one is loaded
        known = _open_afresh(name)
        if len(_open) >= MOST_OPEN:
            del _open[next(iter(_open))]
    _open[name] = known
    return known


def close(table_oid: int) -> None:
    for name in [name for name, known in _open.items() if known.table.oid == table_oid]:
        del _open[name]


def _open_afresh(name: str) -> OpenHierarchy:
    # The name can change hands between the catalog look-up and the lock that reading takes.
    for _ in range(3):
        table = Table.require(spi.own_schema(), name)
        version = table.lookup.version()
        if version.named_oid == version.planned_oid == table.oid:
            return OpenHierarchy(table, version)
    raise Error(f'Hierarchy "{name}" was replaced after this query began', "40001")


def load_stored(table: Table, version: Version) -> StoredHierarchy:
    if not version.lasting_rows and not version.open_row:
        raise Error(
            f'Hierarchy "{table.name}" has no rows that this query can see',
            "55000",
            "It was emptied, or created after the query's snapshot was taken.",
        )
    if not version.header:
        raise DamagedError("its header row is missing")
    entry = cache.Entry(table.oid, version)
    if stored := entry.open():
        return stored
    settings = Settings()
    with entry.turn_to_load():
        if stored := entry.open():
            return stored
        job = settings.job()
        stored = checked(table.read(version.header, job), job)
        entry.publish(stored, settings.cache_size, job)
    return entry.open() or stored
