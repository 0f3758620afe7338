"""The questions that a hierarchy answers, between the user's names and the engine's ids."""

import math
import threading
from collections.abc import Hashable, Iterable, Iterator
from numbers import Integral, Real
from typing import Any, Literal

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.routing import Pairs, PointColumns, Router
from pg_contraction.engine.runtime import Job, Rows
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.inputs.side_tables import read_points
from pg_contraction.outputs.batches import Batch, batches_of, rows_of
from pg_contraction.results import RowIterator, Table
from pg_contraction.rows import Cost, Nearest, PathStep, Reached, Step, ViaStep

Floats = NDArray[numpy.float64]
Vertices = Iterable[Hashable]
Unknown = Literal["error", "inf"]


class Queries:
    """With `points`, a table of pid, edge_id, fraction and side, the id -pid names a point."""

    def __init__(self, nodes: Labels, edge_names: Labels, max_memory: int, threads: int) -> None:
        self._nodes = nodes
        self._edge_names = edge_names
        self._max_memory = max_memory
        self._threads = threads
        self._per_thread = threading.local()

    @property
    def _stored(self) -> StoredHierarchy:
        raise NotImplementedError

    @property
    def vertices(self) -> NDArray[Any]:
        """All of them, for questions about every vertex."""
        return self._nodes.name(
            numpy.frombuffer(self._stored.sections["ids"].toreadonly(), "int64")
        )

    def cost(self, start: Hashable, end: Hashable) -> float | None:
        """The cost of a shortest path; None if there is no route."""
        try:
            # The rest of this method takes as long as a search.
            if type(start) is int and type(end) is int and self._nodes.names is None:
                own = self._per_thread
                total: float = own.router.cost(start, end, own.job)
                return total if total < math.inf else None
        except (AttributeError, OverflowError):
            pass
        first, last = self._nodes.find(start, "starts"), self._nodes.find(end, "ends")
        if first is None or last is None:
            return None
        total = self._router.cost(first, last, self._per_thread.job)
        return total if total < math.inf else None

    def path(
        self,
        start: Hashable,
        end: Hashable,
        *,
        points: object = None,
        driving_side: str = "b",
        details: bool = False,
    ) -> list[Step]:
        """The steps of a shortest path along input edges; none if there is no route."""
        found = self.paths(
            [start], [end], points=points, driving_side=driving_side, details=details
        )
        return list(rows_of(Step, found._batches()))

    def paths(
        self,
        starts: Vertices,
        ends: Vertices,
        *,
        points: object = None,
        driving_side: str = "b",
        details: bool = False,
    ) -> RowIterator[PathStep]:
        """The path from each start to its own end, in the order given."""
        located = self._points(points, driving_side)
        start_ids, end_ids = (
            self._ids(starts, "starts", located)[0],
            self._ids(ends, "ends", located)[0],
        )
        _require_same_length(start_ids, end_ids)

        def batches() -> Iterator[Batch]:
            pairs = Pairs(self._job(), start_ids.data, end_ids.data, False, True)
            return self._named_steps(self._router.path_rows(pairs, located, details))

        return RowIterator(PathStep, batches)

    def via(self, vertices: Vertices, strict: bool = False) -> Table[ViaStep]:
        """One route through the vertices in their order, as `pgr_chDijkstraVia` gives it."""
        rows = self._router.via_rows(self._ids(vertices, "vertices")[0].data, strict, self._job())
        return Table(ViaStep, self._named_steps(rows))

    def matrix(
        self, starts: Vertices, ends: Vertices | None = None
    ) -> dict[tuple[Hashable, Hashable], float]:
        """The cost for each (start, end) that has a route. `cost_matrix` is far faster."""
        start_ids = self._nodes.ids(starts, "starts")
        end_ids = start_ids if ends is None else self._nodes.ids(ends, "ends")
        found = self._named_pairs(self._router.cost_rows(Pairs(self._job(), start_ids, end_ids)))
        return {(start, end): total for start, end, total in rows_of(Cost, found)}

    def costs(
        self,
        starts: Vertices,
        ends: Vertices,
        *,
        unknown: Unknown = "error",
        points: object = None,
        driving_side: str = "b",
    ) -> Floats:
        """From each start to its own end: 0 from a vertex to itself, and inf for no route."""
        return self._totals(starts, ends, False, False, unknown, points, driving_side)[0]

    def cost_matrix(
        self,
        starts: Vertices,
        ends: Vertices | None = None,
        *,
        unknown: Unknown = "error",
        points: object = None,
        driving_side: str = "b",
    ) -> Floats:
        """As `costs`, with a row for each start and a column for each end."""
        return self._totals(starts, ends, True, False, unknown, points, driving_side)[0]

    def measures(
        self,
        starts: Vertices,
        ends: Vertices,
        *,
        unknown: Unknown = "error",
        points: object = None,
        driving_side: str = "b",
    ) -> tuple[Floats, Floats]:
        """What `costs` gives, and the sums of the measure along those routes."""
        return self._totals(starts, ends, False, True, unknown, points, driving_side)

    def measure_matrix(
        self,
        starts: Vertices,
        ends: Vertices | None = None,
        *,
        unknown: Unknown = "error",
        points: object = None,
        driving_side: str = "b",
    ) -> tuple[Floats, Floats]:
        """What `cost_matrix` gives, and the sums of the measure along those routes."""
        return self._totals(starts, ends, True, True, unknown, points, driving_side)

    def reach(
        self,
        roots: Hashable | Vertices,
        distance: float = math.inf,
        equicost: bool = False,
        reverse: bool = False,
    ) -> Table[Reached]:
        """The vertices within `distance` of each root, as `pgr_chDrivingDistance` has them."""
        ids, strangers = self._ids(self._as_list(roots), "roots")
        radius = _number(distance, "distance")
        rows = self._router.reach_rows(ids.data, radius, equicost, reverse, self._job())
        return Table(Reached, self._named_trees(rows, strangers))

    def nearest(
        self,
        starts: Hashable | Vertices,
        ends: Vertices,
        k: int = 1,
        max_cost: float = math.inf,
        reverse: bool = False,
    ) -> Table[Nearest]:
        """Each start's `k` nearest ends, as `pgr_chNearest` has them."""
        if not isinstance(k, Integral):
            raise InputError(f"k must be an integer, not {k!r}", "42804")
        ids = self._nodes.ids(self._as_list(starts), "starts"), self._nodes.ids(ends, "ends")
        rows = self._router.nearest_rows(
            *ids, int(k), _number(max_cost, "max_cost"), reverse, self._job()
        )
        return Table(Nearest, self._named_pairs(rows))

    @property
    def _router(self) -> Router:
        if not hasattr(self._per_thread, "router"):
            self._per_thread.job = Job()
            self._per_thread.router = Router(self._stored)
        router: Router = self._per_thread.router
        return router

    def _job(self) -> Job:
        return Job(self._max_memory, self._threads)

    def _points(self, points: object, driving_side: str) -> PointColumns | None:
        if points is None:
            return None
        return read_points(points, driving_side, self._edge_names)

    def _as_list(self, given: Any) -> Vertices:
        """A tuple is one name where the vertices have names."""
        is_name = isinstance(given, tuple) and self._nodes.names is not None
        is_one = is_name or isinstance(given, str | bytes) or not isinstance(given, Iterable)
        return [given] if is_one else given

    def _ids(
        self, names: Vertices, argument: str, points: PointColumns | None = None
    ) -> tuple[Ids, dict[int, object]]:
        """Each name that cannot be in the graph gets an id that is not. Those come back by id."""
        ids, unnamed = self._nodes.find_all(names, argument)
        if not unnamed:
            return ids, {}
        pids = set() if points is None else set(memoryview(points.pids).tolist())
        candidates = (numpy.array([number]) for number in range(1 << 62, 1 << 63))
        spare = (one[0] for one in candidates if self._router.unknown(one.data, self._job()))
        strangers: dict[object, int] = {}
        for place, name in unnamed.items():
            if isinstance(name, Integral) and int(name) < 0 and -int(name) in pids:
                ids[place] = int(name)
            else:
                ids[place] = strangers.setdefault(name, int(next(spare)))
        return ids, {number: name for name, number in strangers.items()}

    def _names(self, ids: Ids, strangers: dict[int, object]) -> NDArray[Any]:
        """Where vertices have names, a negative id is a point's."""
        if not strangers:
            return self._nodes.name(
                ids, None if self._nodes.names is None or ids.min() > 0 else ids > 0
            )
        is_stranger = numpy.isin(ids, list(strangers))
        named = self._nodes.name(ids, ~is_stranger).astype(object)
        for place in numpy.flatnonzero(is_stranger):
            named[place] = strangers[ids[place]]
        return named

    def _named_steps(self, rows: Rows) -> Iterator[Batch]:
        for batch in batches_of(rows):
            batch |= {
                name: self._names(batch[name], {}) for name in ("start_vid", "end_vid", "node")
            }
            yield batch | {"edge": self._edge_names.name(batch["edge"], batch["edge"] > 0)}

    def _named_trees(self, rows: Rows, strangers: dict[int, object]) -> Iterator[Batch]:
        for batch in batches_of(rows):
            batch |= {
                name: self._names(batch[name], strangers) for name in ("start_vid", "pred", "node")
            }
            yield batch | {"edge": self._edge_names.name(batch["edge"], batch["depth"] > 0)}

    def _named_pairs(self, rows: Rows) -> Iterator[Batch]:
        for batch in batches_of(rows):
            yield batch | {name: self._nodes.name(batch[name]) for name in ("start_vid", "end_vid")}

    def _totals(
        self,
        starts: Vertices,
        ends: Vertices | None,
        is_product: bool,
        has_measure: bool,
        unknown: Unknown,
        points: object,
        driving_side: str,
    ) -> tuple[Floats, Floats]:
        located = self._points(points, driving_side)
        if unknown not in ("error", "inf"):
            raise InputError(
                f"Invalid value for unknown: {unknown!r}", hint='Use "error" or "inf".'
            )
        job = self._job()
        # Without ends, the starts are both the first side and the last.
        sides = [self._ids(starts, "starts", located)]
        if ends is not None:
            sides.append(self._ids(ends, "ends", located))
        missing = [self._router.unknown(ids.data, job, located) for ids, _ in sides]
        for (ids, strangers), places in zip(sides, missing, strict=True):
            if places and unknown == "error":
                name = strangers.get(number := int(ids[places[0]]), number)
                raise InputError(
                    f"Vertex {name!r} is not in the graph", hint='Pass unknown="inf" to allow it.'
                )
        start_ids, end_ids = sides[0][0], sides[-1][0]
        totals = self._router.totals(
            start_ids.data, end_ids.data, is_product, job, located, has_measure
        )
        shape = (len(start_ids), len(end_ids)) if is_product else (len(start_ids),)
        costs, measures = (
            numpy.frombuffer(totals.costs).reshape(shape),
            numpy.frombuffer(totals.measures),
        )
        costs[missing[0]] = costs[..., missing[-1]] = math.inf
        if has_measure:
            measures = measures.reshape(shape)
            measures[costs == math.inf] = math.inf
        return costs, measures


def _require_same_length(starts: Ids, ends: Ids) -> None:
    if len(starts) != len(ends):
        raise InputError("The starts and the ends differ in length")


def _number(value: object, name: str) -> float:
    if not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}", "42804")
    return float(value)
