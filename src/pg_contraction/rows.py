"""The rows of the Python API. They have the columns of the SQL functions."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from pg_contraction.engine.runtime import Rows
from pg_contraction.inputs.labels import Labels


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


class Step(NamedTuple):
    """A row of `pgr_chDijkstra`. The last of a path stands at its end, with edge -1."""

    node: Hashable
    edge: Hashable
    cost: float
    agg_cost: float


def plain_rows(batches: Rows) -> Iterator[tuple[Any, ...]]:
    for columns in batches:
        yield from zip(*(column.tolist() for column in columns), strict=True)


def changes(batches: Rows, nodes: Labels) -> Iterator[tuple[Any, ...]]:
    for is_edge, number, held, source, target, *rest in plain_rows(batches):
        if is_edge:
            yield "e", number, nodes.all(held), nodes.one(source), nodes.one(target), *rest
        else:
            yield "v", nodes.one(number), nodes.all(held), source, target, *rest


def edges(batches: Rows, nodes: Labels, names: Labels) -> Iterator[Edge]:
    for number, source, target, cost, reverse_cost, is_new, held, path in plain_rows(batches):
        yield Edge(
            number if is_new else names.one(number),
            nodes.one(source),
            nodes.one(target),
            cost,
            reverse_cost,
            bool(is_new),
            nodes.all(held),
            names.all(path),
        )
