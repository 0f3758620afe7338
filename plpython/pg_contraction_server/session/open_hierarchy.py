"""One hierarchy as a connection has it open, and how it stays current with its table."""

from collections.abc import Iterable, Iterator

import plpy

from pg_contraction.engine.routing import Router
from pg_contraction.engine.runtime import Batch
from pg_contraction.errors import not_customizable
from pg_contraction_server.postgres import spi
from pg_contraction_server.session.applied_overrides import AppliedOverrides
from pg_contraction_server.session.logged_updates import LoggedUpdates
from pg_contraction_server.storage import cache, fetching
from pg_contraction_server.storage.table import HierarchyTable
from pg_contraction_server.storage.version import Version


class OpenHierarchy:
    """Holds a version of a hierarchy: its cache entry, its `updates`, and `overrides` on top."""

    def __init__(self, table: HierarchyTable, version: Version) -> None:
        self.table, self.version = table, version
        loaded = fetching.load(table, version)
        self.router, self.updates = Router(loaded.stored), LoggedUpdates(loaded)
        self.overrides = AppliedOverrides(table, self.router, self.updates)
        self.open_results = 0
        self._has_just_changed = False
        self.updates.read_open_block(version)

    def require_customizable(self) -> None:
        if not self.router.stored.is_customizable:
            raise not_customizable(self.table.name)

    def batches(self, rows: Iterable[Batch]) -> Iterator[Batch]:
        """Gives the batches of a result.

        A cursor may leave a result half read. Until it ends, this copy keeps its costs.
        """
        self.open_results += 1
        try:
            yield from rows
        finally:
            self.open_results -= 1

    def catch_up(self) -> bool:
        """Returns false if the table has to be opened afresh."""
        try:
            # While it keeps changing, the quick check would only come on top of the full one.
            if not self._has_just_changed and self.table.lookup.is_current(self.version):
                return True
            version = self.table.lookup.version()
        except plpy.SPIError as error:
            # The table is gone, altered or forbidden. Opening it afresh will say which.
            if spi.sqlstate(error).startswith(("42", "3F")):
                return False
            raise
        self._has_just_changed = not version.has_rows_of(self.version)
        if not self._has_just_changed:
            self.version = version
            return True
        if self.open_results or version[:2] != self.version[:2]:
            return False
        if version.immutable_rows != self.version.immutable_rows:
            uncached = fetching.uncached_changes(self.table, version, self.updates.cached_rows)
            if uncached is None:
                return False
            self.updates.uncached = uncached
        if (
            self.updates.uncached.edge_count
            and cache.Entry(self.table, version.immutable_rows).path()
        ):
            return False
        self.overrides.replace(None)
        self.updates.read_open_block(version)
        self.version = version
        return True
