"""A hierarchy's lines as questions use them, and what a user is told about places."""

from pg_contraction.engine.geometry import PLACE
from pg_contraction.engine.geometry.lines import Lines
from pg_contraction.engine.geometry.segment_tree import SegmentTree
from pg_contraction.engine.geometry.snapper import Snaps
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.runtime import Job, Sections, Values
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.errors import InputError
from pg_contraction.shared import remarks
from pg_contraction.shared.remarks import Audience


class Atlas:
    def __init__(self, stored: StoredHierarchy, road: RoadGraph) -> None:
        self.lines = Lines(Sections(Job(), stored.sections))
        self._road = road
        self._trees = SegmentTree(self.lines, "main"), SegmentTree(self.lines, "isle")

    def snap(
        self, pids: Values, places: Values, max_distance: float, job: Job, audience: Audience
    ) -> Snaps:
        numbers = memoryview(pids).cast("B").cast("q")
        if len(numbers) * PLACE.size != memoryview(places).nbytes:
            raise InputError("The columns of the places differ in length")
        found = Snaps(self._road, *self._trees, places, max_distance, job)
        if found.first_foreign >= 0:
            srid = PLACE.unpack_from(places, PLACE.size * found.first_foreign)[2]
            raise InputError(
                f"Place {numbers[found.first_foreign]} has SRID {srid:.0f},"
                f" but the hierarchy's lines have SRID {self.lines.srid}",
                hint=audience.transform_hint.format(self.lines.srid) if self.lines.srid else "",
            )
        if found.missed_count:
            x, y, _ = PLACE.unpack_from(places, PLACE.size * found.first_missed)
            name = f"place {numbers[found.first_missed]}"
            audience.tell(remarks.unsnapped(found.missed_count, name, x, y, max_distance))
        return found
