"""What every question has, whatever it asks for: a router, a job, and perhaps points."""

from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.engine.routing.point_columns import PointColumns, side_code
from pg_contraction.engine.routing.router import Router
from pg_contraction.engine.runtime import Job, Values
from pg_contraction.engine.searches.locator import Locator
from pg_contraction.engine.searches.points import Points
from pg_contraction.errors import require_not_negative
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver


class Query:
    """One question to a hierarchy. With `points`, the id -pid names a point."""

    def __init__(self, router: Router, job: Job, points: Points | None = None) -> None:
        self.router, self.job, self.points = router, job, points

    def locator(self) -> Locator:
        """Returns the kernel that turns this question's ids into the seeds of searches."""
        return Locator(self.router.graph, self.points, self.job)

    def unknown(self, ids: Values) -> list[int]:
        """Returns the indices of the ids that name neither a vertex nor a point."""
        return self.locator().unknown(ids)

    def unknown_negative_id(self, ids: Values) -> int | None:
        """Returns the first id that looks like a point's, but names nothing."""
        return self.locator().unknown_negative_id(ids)

    def resolve_stops(
        self,
        places: bytes | None,
        own: PointColumns | None,
        driving_side: str,
        max_distance: float,
        receiver: NoticeReceiver,
    ) -> Values | None:
        """Sets the points of a question whose stops are places, or else ids.

        It returns the ids of the places, if there are any. `own` has the points that came with the
        hierarchy, which are located anew if the question has its own side or distance for them.
        """
        is_sided = side_code(driving_side, "driving_side") != ord("b")
        if own and not is_sided:
            driving_side = own.driving_side
        if places is not None:
            self.router.require_location_index()
            columns = PointColumns.of_places(places, driving_side)
            self.points = self.router.locate_points(columns, self.job, receiver, max_distance)
            return columns.ids
        require_not_negative(max_distance, "max_distance")
        is_bounded = max_distance != MAX_DISTANCE
        if is_sided and not own:
            receiver.notify(notices.idle_argument("driving_side", "places or points"))
        if is_bounded and not (own and memoryview(own.places).nbytes):
            receiver.notify(notices.idle_argument("max_distance", "places"))
        if own and (is_sided or is_bounded):
            columns = own._replace(driving_side=driving_side)
            self.points = self.router.locate_points(columns, self.job, receiver, max_distance)
        return None

    def check_details(self, receiver: NoticeReceiver) -> None:
        """Warns if there are no points for the option `details` to list."""
        if self.points is None:
            receiver.notify(notices.idle_argument("details", "points"))
