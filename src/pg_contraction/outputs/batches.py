"""The engine's batches as NumPy arrays under the user's names, and as rows."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise, repeat
from typing import Any, NamedTuple, TypeVar

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.runtime import Blobs, Column, Lists, Rows
from pg_contraction.inputs.labels import Labels

Row = TypeVar("Row", bound=NamedTuple)


class Ragged(NamedTuple):
    """A column of lists: list i is `values[bounds[i]:bounds[i + 1]]`."""

    values: NDArray[Any]
    bounds: NDArray[Any]

    def named(self, labels: Labels) -> "Ragged":
        return Ragged(labels.name(self.values), self.bounds)

    def tolist(self) -> list[list[Any]]:
        values = self.values.tolist()
        return [values[start:end] for start, end in pairwise(self.bounds.tolist())]


# Columns by name. Each is an array or a Ragged.
Batch = dict[str, Any]


def as_array(column: Column) -> NDArray[Any]:
    return numpy.frombuffer(column.tobytes(), "float64" if column.holds_floats else "int64")


def _copied(column: Column | Lists | Blobs) -> NDArray[Any] | Ragged:
    if isinstance(column, Column):
        return as_array(column)
    if isinstance(column, Lists):
        return Ragged(as_array(column.values), as_array(column.bounds))
    return numpy.fromiter([value or None for value in column.values()], object)


def batches_of(rows: Rows) -> Iterator[Batch]:
    for columns in rows:
        yield {name: _copied(column) for name, column in columns.items()}


def in_order(row_type: type[Row], batches: Iterable[Batch]) -> Iterator[list[Any]]:
    """Returns each batch's columns, as the rows have them."""
    return ([batch[name] for name in row_type._fields] for batch in batches)


def as_rows(row_type: type[Row], batches: Iterable[list[Any]]) -> Iterator[Row]:
    """Gives the rows of batches.

    No Python code runs for a row, as it would in `_make` or in a generator.
    """
    values = (zip(*(column.tolist() for column in columns), strict=True) for columns in batches)
    return map(tuple.__new__, repeat(row_type), chain.from_iterable(values))


def rows_of(row_type: type[Row], batches: Iterable[Batch]) -> Iterator[Row]:
    return as_rows(row_type, in_order(row_type, batches))


def named_changes(rows: Rows, nodes: Labels) -> Iterator[Batch]:
    for batch in batches_of(rows):
        is_edge = batch["type"] != 0
        yield batch | {
            "type": numpy.where(is_edge, "e", "v"),
            "id": nodes.name(batch["id"], ~is_edge),
            "contracted_vertices": batch["contracted_vertices"].named(nodes),
            "source": nodes.name(batch["source"], is_edge),
            "target": nodes.name(batch["target"], is_edge),
        }


def named_edges(batch: Batch, nodes: Labels, edges: Labels) -> Batch:
    is_new = batch["is_new"] != 0
    vertices = "path_vertices" if "path_vertices" in batch else "contracted_vertices"
    return batch | {
        "id": edges.name(batch["id"], ~is_new),
        "source": nodes.name(batch["source"]),
        "target": nodes.name(batch["target"]),
        "is_new": is_new,
        vertices: batch[vertices].named(nodes),
        "path_edges": batch["path_edges"].named(edges),
    }


def edge_batches(rows: Rows, nodes: Labels, edges: Labels) -> Iterator[Batch]:
    return (named_edges(batch, nodes, edges) for batch in batches_of(rows))
