"""Keeps a connection's copy of a hierarchy in step with the updates that its table has logged."""

from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Changes, Header, read_blocks, updater_of
from pg_contraction.errors import DamagedError
from pg_contraction_server.postgres.settings import Reporter
from pg_contraction_server.storage import cache
from pg_contraction_server.storage.fetching import Loaded
from pg_contraction_server.storage.version import Version


class LoggedUpdates:
    """Applies the updates that a hierarchy's cache entry lacks.

    The entry stands for `cached_rows`. On top of it come the changes of later immutable blocks,
    which are `uncached`, and then those of the open block, which are `recent`.
    """

    def __init__(self, loaded: Loaded) -> None:
        self._stored, self.cached_rows, self.uncached = loaded
        self.recent = Changes()
        self._applied: dict[bytes, bytes] = {}
        self._cached_costs: dict[bytes, bytes] = {}  # of the same edges
        if self._stored.is_customizable:
            self.updater = updater_of(self._stored)

    @property
    def applied_count(self) -> int:
        return len(self._applied)

    def read_open_block(self, version: Version) -> None:
        """Takes the recent changes from a version's open block, and applies all changes."""
        checksum = Header(version.header).checksum
        blocks = list(read_blocks(version.open_block, checksum, version.block_count))
        if len(blocks) != self._stored.is_customizable:
            raise DamagedError("its row of recent updates is missing or out of place")
        if blocks:
            self.recent = blocks[0]
            self.apply(self.uncached.then(self.recent), Job(progress=Reporter(speaks=False)))

    def apply(self, changes: Changes, job: Job) -> None:
        """Makes these the only changes on top of the cache entry.

        It touches just the edges whose costs differ from before, even after a rollback.
        """
        wanted = changes.by_edge()
        added = b"".join(edge for edge in wanted if edge not in self._cached_costs)
        self._cached_costs |= self.updater.current(added, job).by_edge()
        steps = {edge: self._cached_costs.pop(edge) for edge in self._applied if edge not in wanted}
        steps |= {edge: costs for edge, costs in wanted.items() if self._applied.get(edge) != costs}
        self.updater.apply(Changes(b"".join(steps), b"".join(steps.values())), job)
        self._applied = wanted

    def restart_from_cache(self, job: Job) -> bool:
        """Drops the copy's private pages, and applies the logged changes anew.

        False if it cannot.
        """
        if not cache.discard_changes(self._stored):
            return False
        self._applied, self._cached_costs = {}, {}
        self.apply(self.uncached.then(self.recent), job)
        return True
