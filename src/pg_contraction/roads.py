"""Roads from an OpenStreetMap file, from Python."""

import os
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError, missing_package
from pg_contraction.hierarchy import Hierarchy, contraction_hierarchy
from pg_contraction.outputs.batches import Batch
from pg_contraction.results import Table


class RoadEdge(NamedTuple):
    """A piece of a way between two junctions. Costs are seconds, and a limit it lacks is NaN."""

    id: int
    source: int
    target: int
    cost: float
    reverse_cost: float
    length_m: float
    osm_id: int
    name: str | None
    highway: str
    access: str
    toll: bool
    max_height_m: float
    max_weight_t: float
    geom: bytes


class Turn(NamedTuple):
    """A forbidden path of edges, and the id of the relation that forbids it."""

    path: list[int]
    cost: float
    via_vid: int
    osm_id: int


class Roads:
    """The `edges` and the forbidden `turns` of an extract.

    `left_out` counts what was not taken as it stood in the file, by its cause. `turn_costs` has the
    profile's `u_turn_cost` and `dead_end_cost`, and is empty if it obeys no turn rules.
    """

    def __init__(
        self, edges: Batch, turns: Batch, left_out: dict[str, int], turn_costs: dict[str, float]
    ) -> None:
        self.edges = Table(RoadEdge, [edges])
        self.turns = Table(Turn, [turns])
        self.left_out = left_out
        self.turn_costs = turn_costs

    def __repr__(self) -> str:
        return f"<Roads of {len(self.edges):,} edges and {len(self.turns):,} forbidden turns>"

    def hierarchy(
        self,
        *,
        threads: int | None = None,
        max_memory: int | None = None,
        progress: Progress | None = None,
    ) -> Hierarchy:
        """Builds a customizable hierarchy with the lines, the lengths and the turn rules."""
        return contraction_hierarchy(
            self.edges,
            measure="length_m",
            customizable=True,
            restrictions=self.turns if self.turn_costs else None,
            u_turn_cost=self.turn_costs.get("u_turn_cost", numpy.inf),
            dead_end_cost=self.turn_costs.get("dead_end_cost"),
            opposites=False,
            geometry="geom",
            threads=threads,
            max_memory=max_memory,
            progress=progress,
        )


def read_osm(
    path: str | os.PathLike[str],
    profile: str | os.PathLike[str] = "car",
    *,
    progress: Progress | None = None,
) -> Roads:
    """Reads the roads that one kind of traveller may use, from an .osm.pbf or from XML.

    `profile` is "car", "bike" or "foot", or a TOML file that overrides parts of one of those.
    """
    try:
        from pg_contraction.osm import edges, extract, segments, tags, turns
        from pg_contraction.osm import profile as profiles
    except ImportError:
        raise missing_package("pyosmium", "An OpenStreetMap file", "osm") from None
    rules, left_out = profiles.load_profile(profile), Counter[str]()
    progress = progress or (lambda phase, fraction: None)
    found = extract.read_extract(Path(path), tags.TagReader(rules, left_out), progress)
    progress("making edges", None)
    pieces = segments.Segments(found, left_out)
    if not len(pieces.nodes):
        cause = "lacks the nodes of its ways" if found.way_ids else "has no roads for this profile"
        raise InputError(f'"{path}" {cause}')
    edge_columns = edges.make_edges(found, pieces)
    turn_columns = turns.make_turns(edge_columns, found.restrictions, left_out)
    left_out["negative ids, which are renumbered to follow the highest"] = (
        _renumber(edge_columns["source"], edge_columns["target"], turn_columns["via_vid"])
        + _renumber(edge_columns["osm_id"])
        + _renumber(turn_columns["osm_id"])
    )
    costs = {
        "u_turn_cost": float(rules.turns.u_turn_seconds),
        "dead_end_cost": float(rules.turns.dead_end_seconds),
    }
    return Roads(edge_columns, turn_columns, dict(+left_out), costs if rules.turns.obeyed else {})


def _renumber(*columns: NDArray[numpy.int64]) -> int:
    """Replaces negative ids, which would name points in a question, and returns their number."""
    ids = numpy.concatenate(columns)
    negative, highest = numpy.unique(-ids[ids < 0]), ids.max(initial=0)
    for column in columns:
        column[column < 0] = highest + 1 + numpy.searchsorted(negative, -column[column < 0])
    return len(negative)
