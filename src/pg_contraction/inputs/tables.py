"""Gives rows, arrays and the data frames of any library one shape: columns by name."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import whole_as_integers
from pg_contraction.shared.edge_columns import EDGE_COLUMNS

BATCH_ROWS = 16384
# A column is a list, or whatever NumPy can convert.
Values = Any


class InputTable(NamedTuple):
    names: list[Hashable]
    column: Callable[[Hashable], Values]
    index: Values = None  # a pandas frame's
    are_triples: bool = False  # source, target and cost by position


def as_table(edges: Any) -> InputTable | None:
    """Returns columns or a data frame as a table, and None for rows."""
    if isinstance(edges, Mapping):
        return InputTable(list(edges), edges.__getitem__)
    # A pandas frame has its columns as attributes, so only its class can tell what it is.
    if hasattr(type(edges), "column_names"):  # Arrow
        return InputTable(list(edges.column_names), edges.column)
    if hasattr(type(edges), "collect"):
        raise InputError("Edges must not be a lazy frame", hint="Call its collect() first.")
    if hasattr(edges, "columns"):
        return _frame(edges)
    if getattr(getattr(edges, "dtype", None), "names", None):  # a structured array
        return InputTable(list(edges.dtype.names), edges.__getitem__)
    if getattr(edges, "ndim", None) == 2:
        # The array has one type, so beside fractional costs its ids are floats.
        return _by_position([whole_as_integers(column) for column in edges.T])
    if isinstance(edges, tuple) and edges and all(hasattr(part, "ndim") for part in edges):
        return _by_position(edges)
    return None


def is_matrix(given: Any) -> bool:
    """Returns whether it has two dimensions and no names, so that its columns count by position."""
    return getattr(given, "ndim", None) == 2 and not hasattr(given, "columns")


def _frame(frame: Any) -> InputTable:
    """Returns a data frame as a table. The levels of a pandas index count as columns."""
    names, index = list(frame.columns), frame.index if hasattr(type(frame), "index") else None
    levels = [name for name in getattr(index, "names", ()) if name not in (None, *names)]
    return InputTable(
        names + levels,
        lambda name: frame.index.get_level_values(name) if name in levels else frame[name],
        index,
    )


def _names_for(count: int) -> Sequence[str]:
    if count not in (3, 4, 5):
        raise InputError(
            f"An edge has 3, 4 or 5 values, not {count}",
            "42703",
            hint="They are (source, target, cost) or (id, source, target, cost[, reverse_cost]).",
        )
    return EDGE_COLUMNS[1:4] if count == 3 else EDGE_COLUMNS[:count]


def _by_position(columns: Sequence[Values]) -> InputTable:
    named: dict[Hashable, Values] = dict(zip(_names_for(len(columns)), columns, strict=True))
    return InputTable(list(named), named.__getitem__, are_triples=len(columns) == 3)


def batches_of_rows(edges: object) -> Iterator[InputTable]:
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"Edges must be rows, columns or a graph, not {type(edges).__name__}")
    remaining = iter(edges)
    while rows := list(islice(remaining, BATCH_ROWS)):
        yield of_rows(rows)


def of_rows(rows: list[Any]) -> InputTable:
    if set(map(type, rows)) <= {tuple, list} and len(set(map(len, rows))) == 1:
        return _by_position(list(zip(*rows, strict=True)))
    return _mappings(list(map(_as_mapping, rows)))


def _as_mapping(row: Any) -> Mapping[Any, object]:
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "_asdict") and "source" in map(str.lower, row._fields):
        return dict(row._asdict())
    if isinstance(row, str | bytes) or not isinstance(row, Iterable):
        raise InputError(f"An edge must be a tuple or a mapping, not {row!r}")
    values = list(row)
    return dict(zip(_names_for(len(values)), values, strict=True))


def _mappings(rows: list[Mapping[Any, object]]) -> InputTable:
    def column(name: Hashable) -> list[object]:
        default = -1.0 if name == "reverse_cost" else None
        return [row.get(name, default) for row in rows]

    return InputTable(list({name: None for row in rows for name in row}), column)
