"""Questions to a stored hierarchy: routes, costs, matrices, reach, nearest, points and lines."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.routing.locator import Locator
from pg_contraction.engine.routing.pair_search import OnePair, PairSearch
from pg_contraction.engine.routing.pairs import Pairs
from pg_contraction.engine.routing.path_finder import PathFinder
from pg_contraction.engine.routing.point_columns import PointColumns, side_code
from pg_contraction.engine.routing.points import Points
from pg_contraction.engine.routing.route_rows import PATH_ROW_BYTES, CostRows, PathRows
from pg_contraction.engine.runtime import Job, Rows, Sections, Values
from pg_contraction.engine.stored import StoredHierarchy, require_all_edges
from pg_contraction.engine.stored.search_graph import SearchGraph
from pg_contraction.errors import Error, InputError
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver

if TYPE_CHECKING:
    from pg_contraction.engine.routing.bulk_costs import Costs
    from pg_contraction.engine.routing.location_index import LocationIndex

__all__ = ["PATH_ROW_BYTES", "Pairs", "PointColumns", "Points", "Router", "Totals", "side_code"]


class Totals(NamedTuple):
    """A float64 for each pair. `measures` is empty unless they were asked for."""

    costs: memoryview
    measures: memoryview


class Router:
    """Has scratch space, so it serves one thread at a time. Many may share a hierarchy.

    With `points`, the id -pid names a point. `has_measure` adds the column agg_measure.
    """

    def __init__(self, stored: StoredHierarchy) -> None:
        own = Job()  # what one pair needs is less than the hierarchy, and outlives any call
        self.stored = stored
        self._road = RoadGraph(Sections(own, stored.sections), stored.directed)
        self._graph = SearchGraph(self._road)
        self._search = PairSearch(self._graph, own)
        self._one_pair = OnePair(self._search, Locator(self._graph, None, own))

    def cost(self, start: int, end: int, job: Job, points: Points | None = None) -> float:
        """Infinite for an unknown vertex, for no route and for start = end."""
        pair = (
            self._one_pair if points is None else OnePair(self._search, self._locator(job, points))
        )
        total: float = pair.cost(start, end, job)
        return total

    def points(
        self,
        columns: PointColumns,
        job: Job,
        receiver: NoticeReceiver,
        max_distance: float | None = None,
    ) -> Points:
        """Checks them. They serve any router of this hierarchy, until its costs change.

        `max_distance` is None in a call that has no such argument.
        """
        require_all_edges(self.stored.has_all_edges, "that points lie on")
        driving_side, snaps = side_code(columns.driving_side, "driving_side"), b""
        _check_radius(max_distance or 0, "max_distance")
        if memoryview(columns.places).nbytes:
            location_index = self._require_location_index()
            snaps = location_index.snap(
                columns.pids, columns.places, max_distance, job, receiver
            ).memory
        points = Points(self._road, *columns[:4], snaps, driving_side, job)
        if (
            driving_side != ord("b")
            and points.count
            and not (self.stored.directed and points.have_sides)
        ):
            receiver.notify(notices.idle_driving_side(points.count, self.stored.directed))
        return points

    def stops(
        self,
        places: bytes | None,
        own: PointColumns | None,
        driving_side: str,
        max_distance: float,
        receiver: NoticeReceiver,
    ) -> PointColumns | None:
        """For a question that takes places or ids: the points that it needs, if not just `own`."""
        is_sided = side_code(driving_side, "driving_side") != ord("b")
        if own and not is_sided:
            driving_side = own.driving_side
        if places is not None:
            self._require_location_index()
            return PointColumns.of_places(places, driving_side)
        _check_radius(max_distance, "max_distance")
        is_bounded = max_distance != MAX_DISTANCE
        if is_sided and not own:
            receiver.notify(notices.idle_argument("driving_side", "places or points"))
        if is_bounded and not (own and memoryview(own.places).nbytes):
            receiver.notify(notices.idle_argument("max_distance", "places"))
        return own._replace(driving_side=driving_side) if own and (is_sided or is_bounded) else None

    def snap_rows(
        self, pids: Values, places: Values, max_distance: float, job: Job, receiver: NoticeReceiver
    ) -> Rows:
        """Rows of `Snapped`."""
        from pg_contraction.engine.geometry.snapper import SnapRows

        _check_radius(max_distance, "max_distance")
        return SnapRows(
            self._require_location_index().snap(pids, places, max_distance, job, receiver), pids
        )

    def distances_to_edges(
        self, places: list[tuple[float, float]], max_distance: float, job: Job
    ) -> list[float]:
        """How far each place would move in snapping, or infinity. Nobody is told anything."""
        _check_radius(max_distance, "max_distance")
        return self._require_location_index().distances(places, max_distance, job)

    def unknown(self, ids: Values, job: Job, points: Points | None = None) -> list[int]:
        """The indices of the ids that name nothing."""
        return self._locator(job, points).unknown(ids)

    def unknown_negative_id(self, ids: Values, job: Job, points: Points | None) -> int | None:
        """The first id that looks like a point's, but names nothing."""
        unknown_id: int | None = self._locator(job, points).unknown_negative_id(ids)
        return unknown_id

    def totals(
        self,
        starts: Values,
        ends: Values,
        is_product: bool,
        job: Job,
        points: Points | None = None,
        has_measure: bool = False,
    ) -> Totals:
        """In the order given, with 0 from an id to itself and infinity for no route."""
        found = self._costs(starts, ends, is_product, job, points, has_measure)
        return Totals(memoryview(found.cost_memory), memoryview(found.measure_memory))

    def cost_rows(
        self, pairs: Pairs, points: Points | None = None, has_measure: bool = False
    ) -> Rows:
        """Rows of `Cost`, or with a measure `Measure`."""
        is_matrix = pairs.is_product and pairs.count != 1
        starts, ends = pairs.starts.view(), pairs.ends.view()
        found = self._costs(starts, ends, is_matrix, pairs.job, points, has_measure, True)
        return CostRows(pairs, found)

    def path_rows(
        self, pairs: Pairs, points: Points | None = None, has_details: bool = False
    ) -> Rows:
        """Rows of `PathStep`."""
        return PathRows(
            pairs, PathFinder(self._search, self._locator(pairs.job, points), has_details)
        )

    def via_rows(self, stops: Values, is_strict: bool, job: Job, points: Points | None) -> Rows:
        """Rows of `ViaStep`."""
        ids = memoryview(stops).cast("B").cast("q")
        costs = self.totals(ids[:-1], ids[1:], False, job, points).costs.cast("d")
        last = len(costs) - 1
        while last >= 0 and (costs[last] == math.inf or ids[last] == ids[last + 1]):
            last -= 1
        count = 0 if is_strict and math.inf in costs else last + 1
        legs = Pairs(job, ids[:count], ids[1:], False, True)
        return PathRows(
            legs, PathFinder(self._search, self._locator(job, points), False), max(last, 0)
        )

    def leg_rows(
        self, stops: Values, keeps_direction: bool, job: Job, points: Points | None
    ) -> Rows:
        """Rows of `RouteLeg`."""
        from pg_contraction.engine.routing.leg_rows import LegRows

        if keeps_direction and not self.stored.has_turns:
            raise Error(
                "keep_direction needs a hierarchy with turn rules",
                "55000",
                hint=f"Create it with restrictions. {notices.NO_RULES_HINT}",
            )
        finder = PathFinder(self._search, self._locator(job, points), False)
        return LegRows(
            finder, self._location_index and self._location_index.lines, stops, keeps_direction
        )

    def stretch_rows(
        self,
        roots: Values,
        radius: float,
        equicost: bool,
        reverse: bool,
        job: Job,
        points: Points | None,
    ) -> Rows:
        """Rows of `ReachedEdge`."""
        from pg_contraction.engine.routing.stretch_rows import StretchRows

        require_all_edges(self.stored.has_all_edges, "that are reached")
        _check_radius(radius, "distance")
        lines = self._location_index and self._location_index.lines
        return StretchRows(self._locator(job, points), lines, roots, radius, equicost, reverse)

    def reach_rows(
        self,
        roots: Values,
        radius: float,
        equicost: bool,
        reverse: bool,
        job: Job,
        points: Points | None,
    ) -> Rows:
        """Rows of `Reached`."""
        from pg_contraction.engine.routing.reach_rows import ReachRows

        _check_radius(radius, "distance")
        return ReachRows(self._locator(job, points), roots, radius, equicost, reverse)

    def nearest_rows(
        self,
        starts: Values,
        ends: Values,
        k: int,
        radius: float,
        reverse: bool,
        job: Job,
        points: Points | None,
    ) -> Rows:
        """Rows of `Nearest`."""
        from pg_contraction.engine.routing.nearest import NearestRows

        if k < 1:
            raise InputError(f"k must be at least 1, not {k}")
        _check_radius(radius, "max_cost")
        return NearestRows(
            self._search,
            self._locator(job, points),
            starts,
            ends,
            min(k, 1 << 30),
            radius,
            reverse,
        )

    def _costs(
        self,
        starts: Values,
        ends: Values,
        is_product: bool,
        job: Job,
        points: Points | None,
        has_measure: bool,
        in_blocks: bool = False,
    ) -> "Costs":
        from pg_contraction.engine.routing.cost_matrix import matrix
        from pg_contraction.engine.routing.pair_costs import pair_costs

        if has_measure and not self.stored.has_measure:
            raise Error(
                "The hierarchy has no measure",
                "55000",
                hint="Create it again with the argument measure, naming a column of the edges.",
            )
        locator = self._locator(job, points)
        if is_product:
            return matrix(self._search, locator, starts, ends, has_measure, in_blocks)
        return pair_costs(self._search, locator, starts, ends, has_measure)

    def _locator(self, job: Job, points: Points | None) -> Locator:
        return Locator(self._graph, points, job)

    @cached_property
    def _location_index(self) -> "LocationIndex | None":
        if not self.stored.has_lines:
            return None
        from pg_contraction.engine.routing.location_index import LocationIndex

        return LocationIndex(self.stored, self._road)

    def _require_location_index(self) -> "LocationIndex":
        if self._location_index is None:
            raise Error(
                "The hierarchy has no geometry for places to snap to",
                "55000",
                hint="Create it again with the argument geometry, naming a column of the edges.",
            )
        return self._location_index


def _check_radius(radius: float, name: str) -> None:
    if not radius >= 0:
        raise InputError(f"{name} must not be negative or NaN, but is {radius}")
