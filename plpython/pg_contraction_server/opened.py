"""One hierarchy as a connection has it open, and how it follows its table."""

from collections.abc import Iterator

import plpy

from pg_contraction.engine.routing import Points, Router
from pg_contraction.engine.runtime import Batch, Job, Rows
from pg_contraction.engine.stored import Changes, Header, new_updater, read_blocks
from pg_contraction.errors import DamagedError, Error
from pg_contraction.shared.notices import SILENT, NoticeReceiver
from pg_contraction_server import cache, loading, spi
from pg_contraction_server.extras import Extras
from pg_contraction_server.settings import SMALL_JOB, Reporter, Settings
from pg_contraction_server.table import HierarchyTable
from pg_contraction_server.version import Version

FEWEST_DISCARDED = 250
FEW_POINTS = 8


class OpenHierarchy:
    """The cached hierarchy, with the updates that its file lacks applied on top.

    Those are `uncached`, from immutable blocks, and then `recent`, from the open block. The extras
    of the last question lie above them, until a call needs other ones or none.
    """

    def __init__(self, table: HierarchyTable, version: Version) -> None:
        self.table = table
        self.version = version
        self.stored, self.cached_rows, self.uncached = loading.load(table, version)
        self.router = Router(self.stored)
        self.recent = Changes()
        self._applied: dict[bytes, bytes] = {}
        self._cached_costs: dict[bytes, bytes] = {}  # of the same edges
        self.open_results = 0
        self._has_just_changed = False
        self.extras: Extras | None = None
        self.points: Points | None = None
        self._undo: list[Changes] = []  # of the extras' costs
        self._dirtied = 0  # the changes of extras since the costs were last the file's pages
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
            uncached = loading.uncached_changes(self.table, version, self.cached_rows)
            if uncached is None:
                return False
            self.uncached = uncached
        if self.uncached.edge_count and cache.Entry(self.table, version.immutable_rows).path():
            return False
        self.take(None)
        self._follow(version)
        return True

    def require_customizable(self) -> None:
        if not self.stored.is_customizable:
            raise Error(
                f'Hierarchy "{self.table.name}" is not customizable',
                "55000",
                hint="Create it with customizable => true, or rebuild it with pgr_chRefresh.",
            )

    def take(self, extras: Extras | None, receiver: NoticeReceiver = SILENT) -> None:
        """In place of those so far. `receiver` hears about the last of their costs."""
        if extras is self.extras:
            return
        costs = extras.costs if extras else ()
        has_new_costs = (
            costs != (self.extras.costs if self.extras else ()) or receiver is not SILENT
        )
        points = memoryview(extras.points.pids).nbytes // 8 if extras and extras.points else 0
        job = Settings().job() if has_new_costs or points > FEW_POINTS else SMALL_JOB
        if has_new_costs:
            self._undo_extras(job)
            for layer in costs:
                self.require_customizable()
                changes = self.updater.find(*layer, job, receiver if layer is costs[-1] else SILENT)
                self._undo.append(self.updater.current(changes.edges, job))
                self.updater.apply(changes, job)
                self._dirtied += changes.edge_count
        self.extras, self.points = extras, None
        if extras and extras.points:
            from pg_contraction_server.points import locate

            self.points = locate(self.router, self.table, extras.points, job)

    def _undo_extras(self, job: Job) -> None:
        """Changes leave private pages behind, so after many the file's take their place."""
        is_worth_it = self._dirtied >= max(FEWEST_DISCARDED, 2 * len(self._applied))
        if is_worth_it and cache.discard_changes(self.stored):
            self._undo, self._applied, self._cached_costs, self._dirtied = [], {}, {}, 0
            self.apply(self.uncached.then(self.recent), job)
        while self._undo:
            self.updater.apply(self._undo.pop(), job)

    def apply(self, changes: Changes, job: Job) -> None:
        """In place of those so far. Even a rollback touches only the edges that differ."""
        wanted = changes.by_edge()
        added = b"".join(edge for edge in wanted if edge not in self._cached_costs)
        self._cached_costs |= self.updater.current(added, job).by_edge()
        steps = {edge: self._cached_costs.pop(edge) for edge in self._applied if edge not in wanted}
        steps |= {edge: costs for edge, costs in wanted.items() if self._applied.get(edge) != costs}
        self.updater.apply(Changes(b"".join(steps), b"".join(steps.values())), job)
        self._applied = wanted

    def _follow(self, version: Version) -> None:
        blocks = list(
            read_blocks(version.open_block, Header(version.header).checksum, version.block_count)
        )
        if len(blocks) != self.stored.is_customizable:
            raise DamagedError("its row of recent updates is missing or out of place")
        if blocks:
            self.recent = blocks[0]
            self.apply(self.uncached.then(self.recent), Job(progress=Reporter(False)))
        self.version = version
