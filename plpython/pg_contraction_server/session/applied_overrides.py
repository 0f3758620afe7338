"""Puts the costs and points of pgr_chWith on a connection's copy of a hierarchy."""

from pg_contraction.engine.routing import Points, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Changes
from pg_contraction.errors import not_customizable
from pg_contraction.shared.notices import SILENT, NoticeReceiver
from pg_contraction_server.postgres.settings import SMALL_JOB, Settings
from pg_contraction_server.session.logged_updates import LoggedUpdates
from pg_contraction_server.session.overrides import Overrides
from pg_contraction_server.session.points import locate
from pg_contraction_server.storage.table import HierarchyTable

FEWEST_DISCARDED = 250
FEW_POINTS = 8


class AppliedOverrides:
    """Holds the last question's overrides, which stay on until a call needs others or none."""

    def __init__(self, table: HierarchyTable, router: Router, updates: LoggedUpdates) -> None:
        self._table, self._router, self._updates = table, router, updates
        self.current: Overrides | None = None
        self.points: Points | None = None
        self._undo: list[Changes] = []
        self._dirtied = 0  # how many changes were made since the costs were last the file's pages

    def replace(self, overrides: Overrides | None, receiver: NoticeReceiver = SILENT) -> None:
        """Takes the current overrides off, and puts these on.

        `receiver` gets the notices about the last of their sets of costs.
        """
        if overrides is self.current:
            return
        costs, points = (overrides.costs, overrides.points) if overrides else ((), None)
        old_costs = self.current.costs if self.current else ()
        has_new_costs = costs != old_costs or receiver is not SILENT
        has_many_points = points and memoryview(points.pids).nbytes > 8 * FEW_POINTS
        job = Settings().job() if has_new_costs or has_many_points else SMALL_JOB
        if has_new_costs:
            self._undo_costs(job)
            if costs and not self._router.stored.is_customizable:
                raise not_customizable(self._table.name)
            for layer in costs:
                updater = self._updates.updater
                changes = updater.find(*layer, job, receiver if layer is costs[-1] else SILENT)
                self._undo.append(updater.current(changes.edges, job))
                updater.apply(changes, job)
                self._dirtied += changes.edge_count
        self.current, self.points = overrides, None
        if points:
            self.points = locate(self._router, self._table, points, job)

    def _undo_costs(self, job: Job) -> None:
        """Restores the logged costs. After many changes, it also frees the pages that they took."""
        is_worth_it = self._dirtied >= max(FEWEST_DISCARDED, 2 * self._updates.applied_count)
        if is_worth_it and self._updates.restart_from_cache(job):
            self._undo, self._dirtied = [], 0
        while self._undo:
            self._updates.updater.apply(self._undo.pop(), job)
