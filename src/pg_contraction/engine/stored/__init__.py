"""The stored format: making a hierarchy in it, checking it, opening it and changing its costs."""

from typing import TYPE_CHECKING, NamedTuple

from pg_contraction.engine.runtime import Job, Sections, Values
from pg_contraction.engine.stored.format import CHANGING, HEADER, Header, StoredHierarchy
from pg_contraction.engine.stored.update_log import Changes, block_size, read_blocks
from pg_contraction.engine.turns import Restrictions, TurnCosts
from pg_contraction.errors import Error
from pg_contraction.shared import notices
from pg_contraction.shared.notices import SILENT, NoticeReceiver

if TYPE_CHECKING:
    from pg_contraction.engine.geometry import Geometry
    from pg_contraction.engine.graph import Graph
    from pg_contraction.engine.hierarchy import Overlay
    from pg_contraction.engine.stored.updater import Updater

__all__ = [
    "CHANGING",
    "HEADER_SIZE",
    "Changes",
    "Difference",
    "Header",
    "Options",
    "StoredHierarchy",
    "Streets",
    "block_size",
    "checked",
    "create",
    "find_differences",
    "new_updater",
    "read_blocks",
    "require_all_edges",
    "warn_if_unpaired",
]

HEADER_SIZE = HEADER.size


class Streets(NamedTuple):
    """By row, what two opposites must share: a group (int64, negative for none) and a length."""

    groups: Values
    lengths: Values


class Difference(NamedTuple):
    """`first` has the id of the first edge of that kind, or the two ids of the first turn."""

    kind: str
    how_many: int
    first: tuple[int, ...]


class Options(NamedTuple):
    """The measures and the geometry have a value for each row. `opposites` is None if unsaid.

    `reading_options` is kept for the Python API, and means nothing to the engine.
    """

    receiver: NoticeReceiver = SILENT
    measures: Values | None = None
    reverse_measures: Values | None = None
    restrictions: Restrictions | None = None
    turn_costs: TurnCosts = TurnCosts()
    opposites: bool | Streets | None = None
    reading_options: bytes = b""
    geometry: "Geometry | None" = None

    @property
    def pairs_edges(self) -> bool:
        return self.geometry is not None if self.opposites is None else bool(self.opposites)


# A connection that routes on a cached hierarchy needs none of the following, so they import late.


def create(
    graph: "Graph",
    options: Options,
    old: StoredHierarchy | None = None,
    overlay: "Overlay | None" = None,
) -> StoredHierarchy:
    """A graph that keeps its closed rows gives a customizable hierarchy.

    It keeps the order of `old`. `overlay` is the graph's own hierarchy, if that is built already.
    """
    from pg_contraction.engine.stored import creation

    return creation.create(graph, options, old, overlay)


def checked(content: Values, job: Job) -> StoredHierarchy:
    """Opens writable bytes from anywhere, and proves all that the searches take for granted."""
    from pg_contraction.engine.stored import opening

    return opening.checked(memoryview(content), job)


def find_differences(stored: StoredHierarchy, graph: "Graph", options: Options) -> list[Difference]:
    """How a hierarchy differs from the one that `create` would make of that input."""
    from pg_contraction.engine.stored import creation
    from pg_contraction.engine.stored.verification import Verification

    sections = Sections(graph.job, {})
    creation.add_roads(graph, options, sections)
    found = Verification(Sections(graph.job, stored.sections), sections, graph.directed).run()
    return [Difference(*one) for one in found]


def require_all_edges(has_all_edges: bool, which: str) -> None:
    if not has_all_edges:
        raise Error(
            f"A hierarchy of format 1 does not hold the edges {which}",
            "55000",
            hint="One pgr_chRefresh brings a table to format 2. Build a file again.",
        )


def new_updater(stored: StoredHierarchy) -> "Updater":
    from pg_contraction.engine.stored.updater import Updater

    return Updater(stored)


def warn_if_unpaired(sections: dict[str, memoryview], receiver: NoticeReceiver, job: Job) -> None:
    """For a hierarchy that was not asked to pair its edges: warns if most of them would pair."""
    from pg_contraction.engine.graph.opposites import Pairing
    from pg_contraction.engine.graph.road_graph import RoadGraph

    road = RoadGraph(Sections(job, sections), True)
    pairing, fewest = Pairing(road, job), road.edge_count // 4 + 1
    pairing.run(fewest)
    if pairing.pair_count >= fewest:
        one, other = map(receiver.name_of, pairing.first_ids())
        receiver.notify(notices.unpaired_opposites(2 * pairing.pair_count, one, other))
