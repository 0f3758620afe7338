"""Reads the tables besides the edges: points and turn restrictions."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy

from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.turns import Restrictions
from pg_contraction.errors import InputError
from pg_contraction.inputs import places, tables
from pg_contraction.inputs.columns import as_list, as_numbers, find, is_null
from pg_contraction.inputs.crs import Space
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import Field, null_value
from pg_contraction.shared.side_columns import (
    EDGE_ID,
    FRACTION,
    IDLE_SIDE,
    PATH,
    PID,
    POINT_FIELDS,
    RESTRICTION_COST,
    SIDE,
    VIA_VID,
    parse_path,
    parse_via,
)

OTHER_SIDE = {ord("r"): ord("l"), ord("l"): ord("r")}


def as_side_table(given: Any, fields: Sequence[Field]) -> tables.InputTable:
    """Makes a table of a table, of mappings, or of tuples that have the fields in order."""
    if not tables.is_matrix(given) and (table := tables.as_table(given)) is not None:
        return table
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"Expected rows or columns, not {type(given).__name__}")
    names = [field.name for field in fields]
    rows = [_as_mapping(row, names) for row in given]
    return tables.InputTable(
        list({name: None for row in rows for name in row} or names),
        lambda name: [row.get(name) for row in rows],
    )


def read_columns(given: Any, fields: Sequence[Field]) -> dict[str, Values]:
    table = as_side_table(given, fields)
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


class FoundEdges(NamedTuple):
    ids: Ids
    unknown_names: dict[int, object]  # by index, the names that are no edge's
    turned: list[int]  # the places of those whose ends came in the other order


def find_edges(names: Values, labels: Labels, is_symmetric: bool) -> FoundEdges:
    """Finds the ids of named edges.

    With `is_symmetric`, a graph's edge goes by either order of its ends.
    """
    found = FoundEdges(*labels.find_all(names, "of edges"), [])
    for index, name in list(found.unknown_names.items()):
        turned = (*name[1::-1], *name[2:]) if is_symmetric and isinstance(name, tuple) else name
        if number := labels.find(turned, "of edges"):
            found.ids[index] = number
            found.turned.append(index)
            del found.unknown_names[index]
    return found


def require_edges(names: Values, labels: Labels, is_symmetric: bool) -> FoundEdges:
    found = find_edges(names, labels, is_symmetric)
    for name in found.unknown_names.values():
        raise InputError(f"Edge {name!r} is not in the hierarchy")
    return found


def read_placed_points(
    points: Any, driving_side: str, space: Space, job: Job
) -> PointColumns | None:
    """Reads points that are places, such as Shapely's or a table with x and y.

    It returns None for others.
    """
    is_table = not tables.is_matrix(points) and tables.as_table(points) is not None
    if not is_table and places.are_places(points, pairs_are_names=True):
        return PointColumns.of_places(places.read_places(points, None, space, job), driving_side)
    if not is_table and not (
        isinstance(points, Sequence) and points and isinstance(points[0], Mapping)
    ):
        return None
    table = as_side_table(points, POINT_FIELDS)
    if any(find(table, field.name) is not None for field in (EDGE_ID, FRACTION)):
        return None
    if (found := places.of_table(points, table, space, job)) is None:
        return None
    if find(table, SIDE.name) is not None:
        notify(IDLE_SIDE)
    pids = find(table, PID.name)
    numbers = None if pids is None else as_numbers(PID, pids, 0).tobytes()
    return PointColumns.of_places(found, driving_side, numbers)


def read_points(
    points: object, driving_side: str, labels: Labels, is_symmetric: bool
) -> PointColumns:
    """Reads points that lie on edges.

    A fraction and a side are as seen from the end of the edge that is named first.
    """
    columns = read_columns(points, POINT_FIELDS)
    fractions = as_numbers(FRACTION, columns["fraction"], 0).copy()
    pids = numpy.arange(1, len(fractions) + 1)
    if "pid" in columns:
        pids = as_numbers(PID, columns["pid"], 0)
    ids, unknown_names, turned = find_edges(columns["edge_id"], labels, is_symmetric)
    sides = as_list("side", columns.get("side", ["b"] * len(pids)))
    if not len(pids) == len(ids) == len(sides) == len(fractions):
        raise InputError("The columns of the points differ in length")
    for index, name in unknown_names.items():
        raise InputError(
            f"Point {pids[index]} lies on edge {name!r}, which is not in the hierarchy"
        )
    codes = array(
        "q",
        (
            side_code("b" if is_null(side) or side == "" else side, f"point {pid}")
            for pid, side in zip(pids.tolist(), sides, strict=True)
        ),
    )
    for index in turned:
        if 0 <= fractions[index] <= 1:
            fractions[index] = 1 - fractions[index]
        codes[index] = OTHER_SIDE.get(codes[index], codes[index])
    return PointColumns(pids.tobytes(), ids.tobytes(), fractions.tobytes(), codes, driving_side)


def read_restrictions(
    restrictions: Any, nodes: Labels, labels: Labels, is_symmetric: bool
) -> tuple[Restrictions, list[object]]:
    """Reads turn restrictions, and also returns all paths' edges as they were given.

    A row may be just a path, which is forbidden.
    """
    if isinstance(restrictions, Iterable) and tables.as_table(restrictions) is None:
        restrictions = [row if _has_cost(row) else (row, math.inf) for row in restrictions]
    columns = read_columns(restrictions, (PATH, RESTRICTION_COST, VIA_VID))
    costs = as_numbers(RESTRICTION_COST, columns["cost"], 0).copy()
    names: list[object] = []
    bounds = array("q", [0])
    for row, path in enumerate(as_list("path", columns["path"]), 1):
        edges = parse_path(path, row) if isinstance(path, str) else path
        if not isinstance(edges, Iterable) or any(map(is_null, edges := list(edges))):
            raise null_value(PATH, f"Row {row} holds {path!r}, which is no list of edges.", "")
        names += edges
        bounds.append(len(names))
    vias = as_list("via_vid", columns.get("via_vid", [None] * len(costs)))
    if not len(bounds) - 1 == len(costs) == len(vias):
        raise InputError("The columns of the restrictions differ in length")
    ids, unknown_names, _ = find_edges(names, labels, is_symmetric)
    # One that names an unknown edge never applies, but a bad cost is still an error.
    never = numpy.searchsorted(bounds, list(unknown_names), "right") - 1
    costs[never] = numpy.minimum(costs[never], 0)
    via_rows = array("q", (row for row, via in enumerate(vias) if not is_null(via) and via != ""))
    are_printed = nodes.names is None
    given = [
        parse_via(vias[row], row + 1) if are_printed and isinstance(vias[row], str) else vias[row]
        for row in via_rows
    ]
    via_ids = nodes.find_all(given, "via_vid")[0]
    return Restrictions(ids.data, bounds, costs.data, via_rows, via_ids.data), names


def _has_cost(row: Any) -> bool:
    """Returns whether it is a path with its cost and perhaps a via vertex, not a bare path."""
    if isinstance(row, list | tuple) and len(row) in (2, 3):
        is_path = not isinstance(row[0], Real) and (len(row) == 2 or isinstance(row[0], Iterable))
        return is_path and (isinstance(row[1], Real) or row[1] is None)
    return isinstance(row, Mapping)
