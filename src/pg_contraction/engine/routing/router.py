"""A stored hierarchy, opened for questions."""

from functools import cached_property
from typing import TYPE_CHECKING

from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.routing.point_columns import PointColumns, side_code
from pg_contraction.engine.runtime import Job, Sections
from pg_contraction.engine.searches.locator import Locator
from pg_contraction.engine.searches.pair_search import OnePair, PairSearch
from pg_contraction.engine.searches.points import Points
from pg_contraction.engine.stored import StoredHierarchy, require_all_edges
from pg_contraction.engine.stored.search_graph import SearchGraph
from pg_contraction.errors import Error, require_not_negative
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver

if TYPE_CHECKING:
    from pg_contraction.engine.geometry.lines import Lines
    from pg_contraction.engine.routing.location_index import LocationIndex


class Router:
    """Holds a hierarchy's graphs, and the scratch space of its searches.

    So it serves one thread at a time, but many routers may share a hierarchy.
    """

    def __init__(self, stored: StoredHierarchy) -> None:
        own = Job()  # what one pair needs is less than the hierarchy, and outlives any call
        self.stored = stored
        self.road = RoadGraph(Sections(own, stored.sections), stored.directed)
        self.graph = SearchGraph(self.road)
        self.search = PairSearch(self.graph, own)
        self._one_pair = OnePair(self.search, Locator(self.graph, None, own))

    def cost(self, start: int, end: int, job: Job, points: Points | None = None) -> float:
        """Returns the cost of one route, without the set-up of a `Query`.

        It is infinite for an unknown vertex, for no route and for start = end.
        """
        pair = self._one_pair
        if points is not None:
            pair = OnePair(self.search, Locator(self.graph, points, job))
        total: float = pair.cost(start, end, job)
        return total

    def locate_points(
        self,
        columns: PointColumns,
        job: Job,
        receiver: NoticeReceiver,
        max_distance: float | None = None,
    ) -> Points:
        """Checks points, and snaps those that are places.

        The result serves any router of this hierarchy, until its costs change. `max_distance` is
        None in a call that has no such argument.
        """
        require_all_edges(self.stored.has_all_edges, "that points lie on")
        driving_side, snaps = side_code(columns.driving_side, "driving_side"), b""
        require_not_negative(max_distance or 0, "max_distance")
        if memoryview(columns.places).nbytes:
            index = self.require_location_index()
            snaps = index.snap(columns.pids, columns.places, max_distance, job, receiver).memory
        points = Points(self.road, *columns[:4], snaps, driving_side, job)
        has_effect = self.stored.directed and points.have_sides
        if driving_side != ord("b") and points.count and not has_effect:
            receiver.notify(notices.idle_driving_side(points.count, self.stored.directed))
        return points

    @cached_property
    def location_index(self) -> "LocationIndex | None":
        """The index of the hierarchy's lines, or None if it stores none."""
        if not self.stored.has_lines:
            return None
        # A hierarchy without geometry need not load its kernels.
        from pg_contraction.engine.routing.location_index import LocationIndex

        return LocationIndex(self.stored, self.road)

    @property
    def lines(self) -> "Lines | None":
        return self.location_index.lines if self.location_index else None

    def require_location_index(self) -> "LocationIndex":
        if self.location_index is None:
            raise Error(
                "The hierarchy has no geometry for places to snap to",
                "55000",
                hint="Create it again with the argument geometry, naming a column of the edges.",
            )
        return self.location_index
