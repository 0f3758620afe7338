"""Tells the user of edges that could be paired as opposites, but are not."""

from collections.abc import Callable

from pg_contraction.engine.graph.opposites import Pairing
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.runtime import Job, Sections
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver


def warn_if_unpaired(
    sections: dict[str, memoryview], is_said: Callable[[], bool], receiver: NoticeReceiver, job: Job
) -> None:
    """Warns if most edges have an opposite, for a hierarchy whose creator left that option unsaid.

    One that has opposites or lines has been paired already, and gets no warning.
    """
    if "opposites" in sections or "line_points" in sections or is_said():
        return
    road = RoadGraph(Sections(job, sections), directed=True)
    pairing, fewest = Pairing(road, job), road.edge_count // 4 + 1
    pairing.run(fewest)
    if pairing.pair_count >= fewest:
        one, other = map(receiver.name_of, pairing.first_ids())
        receiver.notify(notices.unpaired_opposites(2 * pairing.pair_count, one, other))
