"""Fills the engine's graph from tuples, mappings or columns."""

import sys
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from pg_contraction.edge_columns import (
    EDGE_COLUMNS,
    INTEGER_COLUMNS,
    find_columns,
    null_in_row,
    wrong_type,
)
from pg_contraction.engine.graph import Graph
from pg_contraction.errors import InputError, not_one_dimension

BATCH_ROWS = 16384


def add_edges(graph: Graph, edges: Any) -> None:
    graph.job.begin("reading edges", 0)
    whole = _as_columns(edges)
    for columns in _batches(edges) if whole is None else [whole]:
        buffers: dict[str, Any] = {}
        for name, values in columns.items():
            buffers[name] = _buffer(name, values, graph.row_count, buffers.get("id"))
        ids, sources, targets, costs = (buffers[name] for name in EDGE_COLUMNS[:4])
        graph.add(ids, sources, targets, costs, buffers.get("reverse_cost"))


def _as_columns(edges: Any) -> dict[str, Any] | None:
    if isinstance(edges, Mapping):
        names = list(edges)
    elif hasattr(edges, "columns"):  # a data frame
        names = list(edges.columns)
    elif getattr(getattr(edges, "dtype", None), "names", None):  # a structured array
        names = list(edges.dtype.names)
    elif getattr(edges, "ndim", None) == 2:
        return _by_position([_whole_if_ids(place, column) for place, column in enumerate(edges.T)])
    elif isinstance(edges, tuple) and edges and all(hasattr(part, "ndim") for part in edges):
        return _by_position(edges)
    else:
        return None
    return {name: edges[name] for name in find_columns(names)}


def _by_position(values: Sequence[Any]) -> dict[str, Any]:
    if len(values) not in (4, 5):
        raise InputError(
            f"An edge has 4 or 5 values, not {len(values)}",
            "42703",
            hint="They are id, source, target, cost and perhaps reverse_cost.",
        )
    return dict(zip(EDGE_COLUMNS, values, strict=False))


def _whole_if_ids(place: int, column: Any) -> Any:
    """A two-dimensional array has one type, so beside fractional costs its ids are floats."""
    if place < len(INTEGER_COLUMNS) and column.dtype.kind == "f":
        exact_below = 2.0 ** (sys.modules["numpy"].finfo(column.dtype).nmant + 1)
        if ((column == column.round()) & (abs(column) < exact_below)).all():
            return column.astype("int64")
    return column


def _batches(edges: Any) -> Iterator[dict[str, Any]]:
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"Edges must be rows, columns or a graph, not {type(edges).__name__}")
    remaining = iter(edges)
    while rows := list(islice(remaining, BATCH_ROWS)):
        if not all(type(row) is tuple and len(row) == 5 for row in rows):
            rows = list(map(_as_tuple, rows))
        yield _by_position(list(zip(*rows, strict=True)))


def _as_tuple(row: Any) -> tuple[Any, ...]:
    if hasattr(row, "_asdict") and "source" in row._fields:
        row = row._asdict()
    if isinstance(row, Mapping):
        values = [row[name] for name in find_columns(list(row))]
    elif isinstance(row, Iterable) and not isinstance(row, str | bytes):
        values = list(_by_position(list(row)).values())
    else:
        raise InputError(f"An edge must be a tuple or a mapping, not {row!r}")
    return (*values, -1.0)[:5]


def _buffer(name: str, values: Any, rows_before: int, ids: Any) -> Any:
    is_integer = name in INTEGER_COLUMNS
    if hasattr(values, "__array__"):
        import numpy

        if numpy.ma.is_masked(values):
            values = values.tolist()
        values = numpy.asarray(values)
        if values.ndim != 1:
            raise not_one_dimension(f"The column {name} has {values.ndim} dimensions.")
        kind = values.dtype.kind
        fits = kind == "i" or (kind == "u" and values.max(initial=0) < 1 << 63)
        if fits or (kind in "uf" and not is_integer):
            return numpy.require(values, "int64" if is_integer else "float64", ["C", "A"])
        values = values.tolist()
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise not_one_dimension(f"The column {name} is not a list of values.")
    values = list(values)
    try:
        if bool not in set(map(type, values)):
            return array("q" if is_integer else "d", values)
    except (TypeError, ValueError, OverflowError):
        pass
    raise _fault(name, values, rows_before, ids)


def _fault(name: str, values: list[Any], rows_before: int, ids: Any) -> InputError:
    """Nulls come first, because one null turns a data frame's whole column into floats."""
    is_integer = name in INTEGER_COLUMNS
    for row, value in enumerate(values):
        is_nan = isinstance(value, float) and value != value
        if value is None or type(value).__name__ == "NAType" or (is_nan and is_integer):
            edge_id = ids[row] if ids is not None and row < len(ids) else None
            return null_in_row(name, rows_before + row + 1, edge_id)
    for row, value in enumerate(values, rows_before + 1):
        try:
            array("q" if is_integer else "d", [str(value) if type(value) is bool else value])
        except (TypeError, ValueError, OverflowError):
            return wrong_type(name, f"Row {row} holds {value!r}.")
    return wrong_type(name)
