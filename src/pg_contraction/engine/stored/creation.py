"""From the input graph to a stored hierarchy, of whichever kind."""

from itertools import zip_longest

from pg_contraction.engine import customizable
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.graph.edge_table import add_edge_table, add_incidence
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.hierarchy import Overlay, build
from pg_contraction.engine.runtime import Job, Sections, Values
from pg_contraction.engine.stored.format import (
    CUSTOMIZABLE,
    DIRECTED,
    MEASURE,
    TURNS,
    StoredHierarchy,
    slices,
)
from pg_contraction.engine.stored.opening import derive
from pg_contraction.engine.stored.writer import add_search_graph
from pg_contraction.engine.turns import TurnRules

# While these stay the same, a nested dissection order is kept, and its chordal graph.
SHAPE = ("ids", "edge_ends", "prefix_ways", "turn_bounds", "turn_heads")


def create(
    graph: Graph,
    measures: Values | None,
    rules: TurnRules | None,
    old: StoredHierarchy | None,
    overlay: Overlay | None,
) -> StoredHierarchy:
    flags = DIRECTED * graph.directed | CUSTOMIZABLE * graph.keeps_closed
    flags |= MEASURE * (measures is not None) | TURNS * (rules is not None)
    sections = Sections(graph.job, {"labels": memoryview(b"")})
    stored = StoredHierarchy(flags, graph.edge_count, 0, sections.arrays)
    if old is not None and (old.is_dissected, old.has_turns) != (
        stored.is_dissected,
        stored.has_turns,
    ):
        old = None
    if overlay is None and not stored.is_dissected:
        # First of all, so that the builder's scratch space is free before the edges are copied
        order = None if old is None else (old.sections["ids"], old.sections["positions"])
        overlay = build(graph, b"", order)
    numbering = add_edge_table(graph, measures, sections)
    add_incidence(sections)
    if rules is not None:
        from pg_contraction.engine.turns.states import add_turns

        add_turns(RoadGraph(sections, graph.directed), rules, graph.keeps_closed, sections)
    if overlay is not None:
        stored.shortcuts = add_search_graph(overlay, numbering, sections)
    elif old is not None and all(_are_equal(old, stored, name, graph.job) for name in SHAPE):
        sections.arrays.update((name, old.sections[name]) for name in customizable.STRUCTURE)
    else:
        customizable.add_order(sections)
    derive(stored, graph.job)
    if stored.is_dissected:
        stored.shortcuts = len(sections.arrays["up_heads"]) // 4
    return stored


def _are_equal(one: StoredHierarchy, other: StoredHierarchy, name: str, job: Job) -> bool:
    pieces = (slices(side.sections.get(name, memoryview(b"")), job) for side in (one, other))
    # As bytes they compare many times as fast.
    return all(bytes(a) == bytes(b) for a, b in zip_longest(*pieces, fillvalue=b""))
