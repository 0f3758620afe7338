"""Reads the tables besides the edges: points, turn restrictions and changed costs."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy

from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.engine.turns import TurnRules
from pg_contraction.errors import InputError
from pg_contraction.inputs import tables
from pg_contraction.inputs.columns import as_list, as_numbers, find, is_null
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, Field, null_value
from pg_contraction.shared.side_columns import (
    FRACTION,
    PATH,
    PID,
    POINT_FIELDS,
    RESTRICTION_COST,
    parse_path,
)


def read_columns(given: Any, fields: Sequence[Field]) -> dict[str, Values]:
    """From a table, from mappings, or from tuples that have the fields in order."""
    table = (
        tables.as_table(given)
        if getattr(given, "ndim", None) != 2 or hasattr(given, "columns")
        else None
    )
    if table is None:
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise InputError(f"Expected rows or columns, not {type(given).__name__}")
        names = [field.name for field in fields]
        rows = [_as_mapping(row, names) for row in given]
        table = tables.Table(
            list({name: None for row in rows for name in row} or names),
            lambda name: [row.get(name) for row in rows],
        )
    found = {
        field.name: find(table, field.name, field.is_optional, ", ".join(f.name for f in fields))
        for field in fields
    }
    return {name: values for name, values in found.items() if values is not None}


def _as_mapping(row: Any, names: list[str]) -> Mapping[Any, object]:
    if isinstance(row, Mapping):
        return row
    if (
        isinstance(row, str | bytes)
        or not isinstance(row, Iterable)
        or len(values := list(row)) > len(names)
    ):
        raise InputError(f"Expected a row of {', '.join(names)}, not {row!r}")
    return dict(zip(names, values, strict=False))


def edge_ids(
    names: Values, labels: Labels, is_symmetric: bool
) -> tuple[memoryview, dict[int, object]]:
    """With `is_symmetric`, a graph's edge goes by either order of its ends."""
    ids, strangers = labels.find_all(names, "of edges")
    for place, name in list(strangers.items()):
        turned = (*name[1::-1], *name[2:]) if is_symmetric and isinstance(name, tuple) else name
        if number := labels.find(turned, "of edges"):
            ids[place] = number
            del strangers[place]
    return ids.data, strangers


def read_points(points: object, driving_side: str, labels: Labels) -> PointColumns:
    columns = read_columns(points, POINT_FIELDS)
    fractions = as_numbers(FRACTION, columns["fraction"], 0)
    pids = numpy.arange(1, len(fractions) + 1)
    if "pid" in columns:
        pids = as_numbers(PID, columns["pid"], 0)
    # A fraction depends on the order of an edge's ends, so the other order will not do.
    ids, strangers = edge_ids(columns["edge_id"], labels, False)
    sides = as_list("side", columns.get("side", ["b"] * len(pids)))
    if not len(pids) == len(ids) == len(sides):
        raise InputError("The columns of the points differ in length")
    for place, name in strangers.items():
        raise InputError(
            f"Point {pids[place]} lies on edge {name!r}, which is not in the hierarchy"
        )
    codes = array(
        "q",
        (
            side_code("b" if is_null(side) or side == "" else side, f"point {pid}")
            for pid, side in zip(pids.tolist(), sides, strict=True)
        ),
    )
    return PointColumns(pids.data, ids, fractions.data, codes, driving_side)


def read_restrictions(
    restrictions: Any, u_turn_cost: float, labels: Labels, is_symmetric: bool
) -> TurnRules:
    """A row may also be just a path, which is then forbidden."""
    if isinstance(restrictions, Iterable) and tables.as_table(restrictions) is None:
        restrictions = [row if _has_cost(row) else (row, math.inf) for row in restrictions]
    columns = read_columns(restrictions, (PATH, RESTRICTION_COST))
    costs = as_numbers(RESTRICTION_COST, columns["cost"], 0).copy()
    names: list[object] = []
    bounds = array("q", [0])
    for row, path in enumerate(as_list("path", columns["path"]), 1):
        edges = parse_path(path, row) if isinstance(path, str) else path
        if not isinstance(edges, Iterable) or any(map(is_null, edges := list(edges))):
            raise null_value(PATH, f"Row {row} holds {path!r}, which is no list of edges.", "")
        names += edges
        bounds.append(len(names))
    if len(bounds) != len(costs) + 1:
        raise InputError("The columns of the restrictions differ in length")
    ids, strangers = edge_ids(names, labels, is_symmetric)
    # One that names an unknown edge never applies, but a bad cost is still an error.
    never = numpy.searchsorted(bounds, list(strangers), "right") - 1
    costs[never] = numpy.minimum(costs[never], 0)
    return TurnRules(ids, bounds, costs.data, u_turn_cost)


def _has_cost(row: Any) -> bool:
    if isinstance(row, list | tuple) and len(row) == 2:
        return not isinstance(row[0], Real) and (isinstance(row[1], Real) or row[1] is None)
    return isinstance(row, Mapping)


def read_changes(
    changes: Any,
    costs: Values,
    reverse_costs: Values,
    weight: str,
    labels: Labels,
    is_symmetric: bool,
) -> tuple[memoryview, memoryview, memoryview | None]:
    """Ids beside their costs, a mapping from ids to costs, a table, or a networkx graph."""
    if costs is not None:
        columns = {"id": changes, "cost": costs, "reverse_cost": reverse_costs}
    elif hasattr(changes, "is_multigraph"):
        graph = GraphEdges(changes)
        columns = {"id": graph.names, "cost": graph.table(weight).column("cost")}
    elif isinstance(changes, Mapping) and all(isinstance(cost, Real) for cost in changes.values()):
        columns = {"id": list(changes), "cost": list(changes.values())}
    else:
        columns = read_columns(changes, (ID, COST, REVERSE_COST))
    ids, strangers = edge_ids(columns["id"], labels, is_symmetric)
    for name in strangers.values():
        raise InputError(f"Edge {name!r} is not in the hierarchy")
    forward = as_numbers(COST, columns["cost"], 0).data
    if columns.get("reverse_cost") is None:
        return ids, forward, forward if is_symmetric else None
    return ids, forward, as_numbers(REVERSE_COST, columns["reverse_cost"], 0).data
