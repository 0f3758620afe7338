"""Each kind of result, defined once: the engine, the Python API and SQL have these columns."""

from collections.abc import Hashable
from typing import NamedTuple


class Change(NamedTuple):
    """A row of `pgr_contraction`: a vertex that holds others (`v`), or a shortcut (`e`)."""

    type: str
    id: Hashable
    contracted_vertices: list[Hashable]
    source: Hashable
    target: Hashable
    cost: float


class HierarchyChange(NamedTuple):
    """A row of `pgr_contractionHierarchies`: a ranked vertex (`v`), or a shortcut (`e`)."""

    type: str
    id: Hashable
    contracted_vertices: list[Hashable]
    source: Hashable
    target: Hashable
    cost: float
    metric: int
    vertex_order: int


class Edge(NamedTuple):
    """A row of `pgr_contractedEdges`: an input edge that remains, or a shortcut."""

    id: Hashable
    source: Hashable
    target: Hashable
    cost: float
    reverse_cost: float
    is_new: bool
    contracted_vertices: list[Hashable]
    path_edges: list[Hashable]


class MergedEdge(NamedTuple):
    """A row of `pgr_mergedEdges`: a chain of input edges, or one that joins nothing."""

    id: Hashable
    source: Hashable
    target: Hashable
    cost: float
    reverse_cost: float
    is_new: bool
    path_vertices: list[Hashable]
    path_edges: list[Hashable]


class Cost(NamedTuple):
    """A row of `pgr_chDijkstraCost`."""

    start_vid: Hashable
    end_vid: Hashable
    agg_cost: float


class Measure(NamedTuple):
    """A row of `pgr_chDijkstraMeasure`."""

    start_vid: Hashable
    end_vid: Hashable
    agg_cost: float
    agg_measure: float


class Step(NamedTuple):
    """A row of `pgr_chDijkstra`. The last of a path stands at its end, with edge -1."""

    node: Hashable
    edge: Hashable
    cost: float
    agg_cost: float


class PathStep(NamedTuple):
    """A row of `pgr_chDijkstra`, with the pair that it belongs to."""

    seq: int
    path_seq: int
    start_vid: Hashable
    end_vid: Hashable
    node: Hashable
    edge: Hashable
    cost: float
    agg_cost: float


class ViaStep(NamedTuple):
    """A row of `pgr_chDijkstraVia`."""

    seq: int
    path_id: int
    path_seq: int
    start_vid: Hashable
    end_vid: Hashable
    node: Hashable
    edge: Hashable
    cost: float
    agg_cost: float
    route_agg_cost: float


class Reached(NamedTuple):
    """A row of `pgr_chDrivingDistance`."""

    seq: int
    depth: int
    start_vid: Hashable
    pred: Hashable
    node: Hashable
    edge: Hashable
    cost: float
    agg_cost: float


class Nearest(NamedTuple):
    """A row of `pgr_chNearest`."""

    start_vid: Hashable
    end_vid: Hashable
    agg_cost: float
    rank: int


class Snapped(NamedTuple):
    """A row of `pgr_chSnap`."""

    pid: int
    edge_id: Hashable
    fraction: float
    side: str
    distance: float


class RouteLeg(NamedTuple):
    """A row of `pgr_chRoute`. What the hierarchy lacks is NaN or None. A line is EWKB."""

    leg: int
    agg_cost: float
    agg_measure: float
    edges: list[Hashable]
    line: bytes


class Alternative(NamedTuple):
    """A row of `pgr_chAlternatives`: a route, and how much it shares with earlier ones."""

    rank: int
    agg_cost: float
    agg_measure: float
    overlap: float
    edges: list[Hashable]
    line: bytes


class ReachedEdge(NamedTuple):
    """A row of `pgr_chReachedEdges`: a stretch of an edge, in the direction of driving."""

    start_vid: Hashable
    edge: Hashable
    from_fraction: float
    to_fraction: float
    from_cost: float
    to_cost: float
    line: bytes


class MatchedFix(NamedTuple):
    """A row of `pgr_chMatch`: where a fix is, and the way to it from the last one.

    One that is not matched has no edges, and None or NaN in all but its first two columns.
    """

    trace_id: Hashable
    seq: int
    piece: int
    edge_id: Hashable
    fraction: float
    distance: float
    cost: float
    edges: list[Hashable]
    line: bytes


class LinkedEdge(NamedTuple):
    """A row of `pgr_linkedEdges`: a line, or a piece of one, between two vertices."""

    id: int
    line_id: Hashable
    source: int
    target: int
    from_fraction: float
    to_fraction: float
    length: float
    line: bytes


class Flaw(NamedTuple):
    """A row of `pgr_chFlaws`. What it lacks is NaN or None. `geom` is a MULTILINESTRING as EWKB."""

    flaw: str
    edges: list[Hashable]
    distance: float
    geom: bytes


class Load(NamedTuple):
    """A row of `pgr_chLoads`: the trips along an edge from its source, and those along it back."""

    edge: Hashable
    load: float
    reverse_load: float


class EquilibriumLoad(NamedTuple):
    """A row of `pgr_chEquilibrium`: an edge's loads, and its costs under them."""

    edge: Hashable
    load: float
    reverse_load: float
    cost: float
    reverse_cost: float


class Finding(NamedTuple):
    """A row of `pgr_chCheck`: a kind of problem, what exactly is wrong, and how to mend it."""

    problem: str
    detail: str
    hint: str
