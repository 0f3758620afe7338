"""From the input graph to a stored hierarchy, of whichever kind."""

import math
from array import array
from contextlib import suppress
from itertools import zip_longest

from pg_contraction.engine.customizable.kept_order import keep_order, search_work
from pg_contraction.engine.customizable.nested_dissection import add_order
from pg_contraction.engine.customizable.structure import STRUCTURE, add_structure
from pg_contraction.engine.geometry.islands import find_islands
from pg_contraction.engine.geometry.line_table import add_lines, mirror_keys
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.graph.edge_table import (
    Numbering,
    add_edge_table,
    add_incidence,
    add_measures,
)
from pg_contraction.engine.graph.opposites import Pairing
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.hierarchy import Overlay, build
from pg_contraction.engine.runtime import Job, Sections
from pg_contraction.engine.stored.format import (
    CUSTOMIZABLE,
    DIRECTED,
    MENDED,
    OPPOSITES,
    OPTIONAL,
    TURNS,
    StoredHierarchy,
    is_dissected,
    slices,
)
from pg_contraction.engine.stored.opening import derive
from pg_contraction.engine.stored.options import Options, Streets
from pg_contraction.engine.stored.pairing import warn_if_unpaired
from pg_contraction.engine.stored.verification import Verification
from pg_contraction.engine.stored.writer import add_search_graph
from pg_contraction.engine.turns.states import add_turns
from pg_contraction.engine.turns.walks import Walks
from pg_contraction.errors import LimitError
from pg_contraction.shared import flaw_notices, notices
from pg_contraction.shared.notices import NoticeReceiver

# While these stay the same, a nested dissection order is kept, and its chordal graph.
SHAPE = ("ids", "edge_ends", "prefix_ways", "turn_bounds", "turn_heads")
# Below this many vertices, a new order takes no time.
FEWEST_MENDED = 500
POOR = 1.6
# With fewer open streets, a network is an example, and no notice says that it has many islands.
FEWEST_JUDGED = 100


def create(
    graph: Graph, options: Options, old: StoredHierarchy | None, overlay: Overlay | None
) -> StoredHierarchy:
    flags = DIRECTED * graph.directed | CUSTOMIZABLE * graph.is_customizable
    flags |= TURNS * (options.restrictions is not None)
    if overlay is None and not is_dissected(flags | OPPOSITES * options.pairs_edges):
        # First of all, so that the builder's scratch space is free before the edges are copied
        overlay = _contracted(graph, old)
    sections = Sections(graph.job, {"labels": memoryview(b"")})
    numbering = add_roads(graph, options, sections)
    if options.geometry or old is None:
        _find_islands(RoadGraph(sections, graph.directed), options)
    if options.geometry and old is None:
        options.geometry.mention_floors(options.receiver)
    flags |= sum(flag for flag, name in OPTIONAL.items() if name in sections.arrays)
    stored = StoredHierarchy(flags, graph.edge_count, 0, sections.arrays)
    if not stored.is_dissected:
        stored.shortcuts = add_search_graph(overlay or _contracted(graph, old), numbering, sections)
    elif old and old.is_dissected and old.has_turns == stored.has_turns:
        _keep_order(old, stored, sections, options.receiver)
        stored.flags |= MENDED * ("fresh_work" in sections.arrays)
    else:
        add_order(sections)
    derive(stored, graph.job)
    if stored.is_dissected:
        stored.shortcuts = len(sections.arrays["up_heads"]) // 4
    return stored


def find_differences(
    stored: StoredHierarchy, graph: Graph, options: Options
) -> list[tuple[str, int, tuple[int, ...]]]:
    sections = Sections(graph.job, {})
    add_roads(graph, options, sections)
    return Verification(Sections(graph.job, stored.sections), sections, graph.directed).run()


def _find_islands(road: RoadGraph, options: Options) -> None:
    """Stores the islands if places are to snap, and gives a notice if they are many."""
    outside, streets = find_islands(road, is_stored=bool(options.geometry))
    if streets >= FEWEST_JUDGED and 20 * outside > streets:
        options.receiver.notify(flaw_notices.many_islands(outside, streets, options.receiver))


def _keep_order(
    old: StoredHierarchy, stored: StoredHierarchy, sections: Sections, receiver: NoticeReceiver
) -> None:
    """Keeps the order of an old hierarchy, or mends it.

    A mended order remembers the work of a search when it was fresh, and goes once it is poor.
    """
    job, arrays = sections.job, sections.arrays
    if all(_are_equal(old, stored, name, job) for name in SHAPE):
        kept = [*STRUCTURE, "fresh_work"]
        arrays.update((name, old.sections[name]) for name in kept if name in old.sections)
        return
    before = Sections(job, old.sections)
    if old.vertices >= FEWEST_MENDED and keep_order(before, sections):
        fresh_work = old.sections.get("fresh_work") or memoryview(
            array("d", [search_work(before, job)])
        ).cast("B")
        with suppress(LimitError):
            add_structure(sections)
            if search_work(sections, job) <= POOR * fresh_work.cast("d")[0]:
                arrays["fresh_work"] = fresh_work
                return
        receiver.notify(notices.poor_order())
        for name in STRUCTURE:
            arrays.pop(name, None)
    add_order(sections)


def _contracted(graph: Graph, old: StoredHierarchy | None) -> Overlay:
    if old is None or old.is_dissected:
        return build(graph)
    return build(graph, b"", (old.sections["ids"], old.sections["positions"]))


def add_roads(graph: Graph, options: Options, sections: Sections) -> Numbering:
    """Adds all sections that come straight from the input: the edges, their lines and the turns."""
    numbering = add_edge_table(graph, sections)
    add_incidence(sections)
    if options.measures is not None:
        add_measures(graph, numbering, options.measures, options.reverse_measures, sections)
    if options.reading_options:
        sections.arrays["habits"] = memoryview(options.reading_options)
    if options.geometry:
        options.geometry.check(options.receiver)
        lines, srid, is_geographic, _ = options.geometry
        add_lines(lines, srid, is_geographic, RoadGraph(sections, graph.directed), numbering)
    if options.pairs_edges:
        _add_opposites(RoadGraph(sections, graph.directed), options, numbering, sections)
    if options.restrictions is not None:
        _add_turns(RoadGraph(sections, graph.directed), options, numbering, graph, sections)
    return numbering


def _add_opposites(
    road: RoadGraph, options: Options, numbering: Numbering, sections: Sections
) -> None:
    pairing = Pairing(road, sections.job)
    if isinstance(options.opposites, Streets):
        pairing.demand(*options.opposites, numbering)
    if options.geometry:
        pairing.demand_mirrors(mirror_keys(road))
    pairing.run()
    if pairing.pair_count:
        pairing.add_to(sections)
    elif options.opposites is True:
        options.receiver.notify(notices.no_opposites(road.edge_count, bool(options.geometry)))


def _add_turns(
    road: RoadGraph, options: Options, numbering: Numbering, graph: Graph, sections: Sections
) -> None:
    assert options.restrictions is not None
    receiver, costs = options.receiver, options.turn_costs
    graph.job.begin("applying turn rules", 0)
    walks = Walks(road, options.restrictions, graph.job)
    dead_ends, first = add_turns(walks, costs, numbering, graph.is_customizable, sections)
    paths = memoryview(options.restrictions.paths).cast("B").cast("q")
    if (unknown := walks.unknown)["count"]:
        name = receiver.name_in_path(unknown["index"], paths[unknown["index"]])
        receiver.notify(notices.unknown_edges(unknown["count"], unknown["row"], name, receiver))
    if (apart := walks.apart)["count"]:
        has_opposites = "opposites" in sections.arrays
        receiver.notify(notices.edges_apart(apart["count"], apart["row"], has_opposites))
    if dead_ends and costs.dead_end_cost is None and costs.u_turn_cost == math.inf:
        receiver.notify(notices.closed_dead_ends(dead_ends, receiver.name_of_vertex(first)))
    warn_if_unpaired(sections.arrays, lambda: options.opposites is not None, receiver, graph.job)


def _are_equal(one: StoredHierarchy, other: StoredHierarchy, name: str, job: Job) -> bool:
    pieces = (slices(side.sections.get(name, memoryview(b"")), job) for side in (one, other))
    # As bytes they compare many times as fast.
    return all(bytes(a) == bytes(b) for a, b in zip_longest(*pieces, fillvalue=b""))
