"""Recognises OSMnx's graphs and edge frames, which have an edge for each direction of a street."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from itertools import count
from numbers import Real
from typing import Any

import numpy

from pg_contraction.engine.stored import Streets
from pg_contraction.inputs.columns import as_list, find, is_null
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.tables import InputTable

NEVER_PAIRS = -1


def streets_of_graph(edges: GraphEdges) -> Streets | None:
    graph = edges.graph
    is_theirs = "crs" in graph.graph or edges.has("osmid") or edges.has("oneway")
    return _streets(edges.values) if graph.is_directed() and is_theirs else None


def streets_of_frame(table: InputTable) -> Streets | None:
    """Returns what pairs the edges of an OSMnx frame.

    Its ends are called u and v, in its index or after `reset_index`.
    """
    ends = find(table, "u")
    has_marks = find(table, "key") is not None or find(table, "osmid") is not None
    if ends is None or find(table, "v") is None or not has_marks:
        return None

    def values(name: Hashable) -> list[Any]:
        column = find(table, name)
        return [None] * len(ends) if column is None else as_list(name, column)

    return _streets(values)


def _streets(values: Callable[[Hashable], list[Any]]) -> Streets:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    groups = [
        NEVER_PAIRS if _is_one_way(oneway) else numbers[_osm_ways(osmid)]
        for oneway, osmid in zip(values("oneway"), values("osmid"), strict=True)
    ]
    lengths = [length if isinstance(length, Real) else 0 for length in values("length")]
    return Streets(
        numpy.array(groups, "int64").data, numpy.nan_to_num(numpy.array(lengths, float)).data
    )


def _is_one_way(value: object) -> bool:
    """Reads the attribute `oneway`. A file may have made text or a number of it."""
    return str(value).lower() in ("true", "yes", "1", "1.0")


def _osm_ways(osmid: Any) -> Hashable:
    """Reads the attribute `osmid`.

    A simplified edge lists several, in any order, and a file prints that list.
    """
    if type(osmid) is int:
        return osmid
    if isinstance(osmid, str):
        return frozenset(osmid.strip("[]").replace(",", " ").split())
    if isinstance(osmid, list | tuple | set | numpy.ndarray):
        return frozenset(map(str, osmid))
    return None if is_null(osmid) else str(osmid)
