"""A hierarchy's lines as questions use them, and what a user is told about places."""

import math

from pg_contraction.engine.geometry import MAX_DISTANCE, PLACE
from pg_contraction.engine.geometry.lines import Lines
from pg_contraction.engine.geometry.pen import draw_edges
from pg_contraction.engine.geometry.segment_tree import SegmentTree
from pg_contraction.engine.geometry.snapper import SnapRows, Snaps
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.runtime import Job, Rows, Sections, Values
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.errors import InputError, require_not_negative
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver
from pg_contraction.shared.reference_systems import differ_only_in_z

# Projected lines lie at least this far from any pair of degrees, unless they are a local plan.
FAR_FROM_DEGREES = 10_000


class LocationIndex:
    def __init__(self, stored: StoredHierarchy, road: RoadGraph) -> None:
        self.lines = Lines(Sections(Job(), stored.sections))
        self._road = road
        self.trees = SegmentTree(self.lines, "main"), SegmentTree(self.lines, "isle")

    def snap(
        self,
        pids: Values,
        places: Values,
        max_distance: float | None,
        job: Job,
        receiver: NoticeReceiver,
    ) -> Snaps:
        """Snaps places, and warns of those that miss or move far.

        `max_distance` is None in a call that has no such argument.
        """
        numbers = memoryview(pids).cast("B").cast("q")
        if len(numbers) * PLACE.size != memoryview(places).nbytes:
            raise InputError("The columns of the places differ in length")
        radius = MAX_DISTANCE if max_distance is None else max_distance
        srids: set[float] = set()
        while (found := self._snap(places, srids, radius, job)).first_foreign >= 0:
            srid = PLACE.unpack_from(places, PLACE.size * found.first_foreign)[2]
            self._require_srid(srid, f"Place {numbers[found.first_foreign]}", receiver)
            srids.add(srid)
        if found.moved_count:
            receiver.notify(
                notices.islands_passed_over(
                    found.moved_count,
                    f"place {numbers[found.most_moved]}",
                    found.distance_of(found.most_moved),
                    found.furthest_move,
                    receiver.name_of(found.passed_island),
                )
            )
        if found.missed_count:
            x, y, _ = PLACE.unpack_from(places, PLACE.size * found.first_missed)
            name = f"place {numbers[found.first_missed]}"
            hint = receiver.snap_hint if max_distance is None else notices.MAX_DISTANCE_HINT
            cause = self.cause_of_miss((x, y), radius, hint, job, receiver)
            receiver.notify(notices.unsnapped(found.missed_count, name, (x, y), radius, cause))
        return found

    def snap_rows(
        self, pids: Values, places: Values, max_distance: float, job: Job, receiver: NoticeReceiver
    ) -> Rows:
        """Returns rows of `Snapped`."""
        return SnapRows(self.snap(pids, places, max_distance, job, receiver), pids)

    def lines_of(self, edge_ids: Values, job: Job) -> list[bytes]:
        return draw_edges(self._road, self.lines, edge_ids, job)

    def distances(self, places: list[tuple[float, float]], radius: float, job: Job) -> list[float]:
        """Returns how far each place is from where it would snap.

        It is infinite for one that would not.
        """
        found = self._snap(b"".join(PLACE.pack(x, y, 0) for x, y in places), set(), radius, job)
        return list(map(found.distance_of, range(len(places))))

    def _snap(self, places: Values, srids: set[float], radius: float, job: Job) -> Snaps:
        require_not_negative(radius, "max_distance")
        return Snaps(self._road, *self.trees, places, srids, radius, job)

    def require_own_system(
        self, places: memoryview, numbers: memoryview, noun: str, receiver: NoticeReceiver
    ) -> None:
        """Raises if a place has a foreign SRID. Messages call it by a noun and its int64 number."""
        srids = places.cast("d")[2::3]
        for srid in sorted(set(srids) - {0, self.lines.srid}):
            row = next(row for row, own in enumerate(srids) if own == srid)
            self._require_srid(srid, f"{noun} {numbers.cast('q')[row]}", receiver)

    def _require_srid(self, srid: float, name: str, receiver: NoticeReceiver) -> None:
        own = self.lines.srid
        theirs = receiver.definition_of(int(srid)) if srid < 1 << 31 else ""
        if not differ_only_in_z(theirs, receiver.definition_of(own)):
            raise InputError(
                f"{name} has SRID {srid:.0f}, but the hierarchy's lines have SRID {own}",
                hint=receiver.transform_hint.format(own) if own else "",
            )

    def cause_of_miss(
        self, at: tuple[float, float], radius: float, hint: str, job: Job, receiver: NoticeReceiver
    ) -> notices.Cause:
        """Returns what the coordinates of a place that has no edge within a radius suggest.

        `hint` is for one that is just too far.
        """
        x, y = at
        if math.isnan(x) or math.isnan(y):
            return notices.Cause()
        could_be_degrees = max(abs(x), abs(y)) <= 180 and min(abs(x), abs(y)) <= 90
        if self.distances([(y, x)], radius, job)[0] < math.inf:
            return notices.SWAPPED
        if self.lines.is_geographic and abs(y) > 90 and could_be_degrees:
            return notices.SWAPPED
        if self.lines.is_geographic and (abs(x) > 360 or abs(y) > 90):
            return notices.not_in_degrees(self.lines.srid, receiver)
        (nearest,) = self.distances([(x, y)], math.inf, job)
        is_far = FAR_FROM_DEGREES < nearest < math.inf
        if could_be_degrees and is_far and not self.lines.is_geographic:
            return notices.in_degrees(self.lines.srid, receiver)
        return notices.too_far(nearest, hint)
