"""A stored hierarchy with all that asking it takes: names, limits, and a router for each thread."""

import math
import threading
from array import array
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

from pg_contraction.engine.routing import PointColumns, Points, Router
from pg_contraction.engine.runtime import Job, Progress
from pg_contraction.engine.stored import NewCosts, StoredHierarchy, updater_of, warn_if_unpaired
from pg_contraction.inputs import labels
from pg_contraction.inputs.crs import Space
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.notice_receiver import PythonReceiver, notify
from pg_contraction.inputs.reading_options import ReadingOptions, looks_symmetric
from pg_contraction.inputs.side_tables import read_placed_points, read_points
from pg_contraction.outputs import files
from pg_contraction.questions.snapshot import Snapshot
from pg_contraction.shared import notices
from pg_contraction.shared.notices import SILENT, NoticeReceiver


class Names(NamedTuple):
    nodes: Labels
    edges: Labels

    @property
    def has_tuple_nodes(self) -> bool:
        return isinstance((self.nodes.names or [0])[0], tuple)


class Limits(NamedTuple):
    max_memory: int
    threads: int

    def job(self, progress: Progress | None = None) -> Job:
        return Job(self.max_memory, self.threads, progress)


class Index:
    """A stored hierarchy, with its names, its limits and a router for each thread.

    `stored` may be a function that makes it, for a hierarchy that might never be asked.
    """

    def __init__(
        self, stored: StoredHierarchy | Callable[[], StoredHierarchy], names: Names, limits: Limits
    ) -> None:
        self.names = names
        self.limits = limits
        self._stored = stored
        self._packing = threading.Lock()
        self._per_thread = threading.local()
        self._snapshot: Snapshot | None = None
        self._has_had_points = False
        # Set once a notice has said why a route is missing. Copies share it.
        self.has_explained = threading.Event()
        self.points: PointList | None = None

    @property
    def is_packed(self) -> bool:
        return isinstance(self._stored, StoredHierarchy)

    @property
    def stored(self) -> StoredHierarchy:
        with self._packing:
            if not isinstance(self._stored, StoredHierarchy):
                self._stored = self._stored()
            return self._stored

    @cached_property
    def reading_options(self) -> ReadingOptions:
        reading_options = ReadingOptions.decode(bytes(self.stored.sections.get("habits", b"")))
        if reading_options.is_symmetric is None:
            reading_options = reading_options._replace(
                is_symmetric=looks_symmetric(self.stored.directed, self.names.edges)
            )
        return reading_options

    @property
    def is_symmetric(self) -> bool:
        """Whether a graph's edge goes by either order of its ends."""
        return bool(self.reading_options.is_symmetric) or not self.stored.directed

    @cached_property
    def space(self) -> Space:
        """The CRS of the lines."""
        return Space(self.stored.srid, self.stored.is_geographic, self.reading_options.crs)

    @property
    def router(self) -> Router:
        if not hasattr(self._per_thread, "router"):
            self._per_thread.job = Job()
            self._per_thread.router = Router(self.stored)
        router: Router = self._per_thread.router
        return router

    def copy(self) -> "Index":
        """Returns a copy whose costs can change.

        It shares all that never changes, and of the costs all that neither has changed.
        """
        if not self.is_packed or not self.stored.is_customizable:
            other = Index(
                self.stored if self.is_packed else lambda: self.stored, self.names, self.limits
            )
        else:
            self._snapshot = self._snapshot or Snapshot(self.stored, self.limits.job())
            other = Index(self._snapshot.copy(), self.names, self.limits)
        other._has_had_points, other.has_explained = self._has_had_points, self.has_explained
        other.points = self.points and PointList(self.points.columns)
        return other

    def change_costs(self, wanted: NewCosts) -> int:
        updater, job = updater_of(self.stored), self.limits.job()
        changes = updater.find(*wanted, job, PythonReceiver(*self.names))
        undo = updater.current(changes.edges, job)
        # Which ways a point lies on depends on which are open.
        self._snapshot, self.points = None, self.points and PointList(self.points.columns)
        try:
            updater.apply(changes, job)
        except BaseException:
            updater.customize_all([undo], Job())
            raise
        return changes.edge_count

    def points_with(self, points: object, driving_side: str) -> "PointList | None":
        """Returns its own points and these, checked."""
        if points is None and driving_side == "b":
            return self.points
        if points is None and self.points is None:
            notify(notices.idle_argument("driving_side", "points"))
            return None
        given = list(points) if isinstance(points, Iterator) else () if points is None else points
        columns = read_placed_points(given, driving_side, self.space, self.limits.job())
        columns = columns or read_points(given, driving_side, self.names.edges, self.is_symmetric)
        both = PointList(self.points.columns.then(columns) if self.points else columns)
        receiver = PythonReceiver(*self.names)
        both.locate(self, receiver)
        if not self._has_had_points:
            warn_if_unpaired(
                self.stored.sections,
                lambda: self.reading_options.is_pairing_said,
                receiver,
                self.limits.job(),
            )
        self._has_had_points = True
        return both

    def cost(self, start: Hashable, end: Hashable) -> float:
        """Returns the cost between two vertices, which is infinite if there is no route."""
        nodes = self.names.nodes
        try:
            # The rest of this method takes as long as a search.
            if type(start) is int and type(end) is int and nodes.names is None:
                own = self._per_thread
                total: float = own.router.cost(start, end, own.job)
                return total
        except (AttributeError, OverflowError):
            pass
        first, last = nodes.find(start, "starts"), nodes.find(end, "ends")
        if first is None or last is None:
            return math.inf
        return self.router.cost(first, last, self._per_thread.job)


def load_index(path: files.Path, job: Job) -> Index:
    """Loads a file, within the job's limits."""
    stored = files.read(path, job)
    names = Names(*labels.decode(bytes(stored.sections["labels"])))
    return Index(stored, names, Limits(job.max_memory, job.threads))


class PointList:
    """Points as they were given, and where they lie under one index's costs."""

    def __init__(self, columns: PointColumns) -> None:
        self.columns = columns
        self._located: Points | None = None

    @cached_property
    def pids(self) -> frozenset[int]:
        return frozenset(array("q", bytes(memoryview(self.columns.pids))))

    def locate(self, index: Index, receiver: NoticeReceiver = SILENT) -> Points:
        if self._located is None:
            self._located = index.router.locate_points(self.columns, index.limits.job(), receiver)
        return self._located
