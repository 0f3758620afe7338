"""The engine's batches of columns as rows, as arrays and as data frames."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.runtime import Column, Rows
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import Network

if TYPE_CHECKING:
    import pandas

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


def batches_of(rows: Rows) -> Iterator[Batch]:
    for columns in rows:
        yield {
            name: as_array(column)
            if isinstance(column, Column)
            else Ragged(as_array(column.values), as_array(column.bounds))
            for name, column in columns.items()
        }


def in_order(row_type: type[Row], batches: Iterable[Batch]) -> Iterator[list[Any]]:
    """Each batch's columns, as the rows have them."""
    return ([batch[name] for name in row_type._fields] for batch in batches)


def as_rows(row_type: type[Row], batches: Iterable[list[Any]]) -> Iterator[Row]:
    for columns in batches:
        yield from map(row_type._make, zip(*(column.tolist() for column in columns), strict=True))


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


class Table(Generic[Row]):
    """A whole result. `table["name"]` is a column as a NumPy array, and iterating gives rows."""

    def __init__(self, row_type: type[Row], batches: Iterable[Batch]) -> None:
        self._row_type = row_type
        self.columns: tuple[str, ...] = row_type._fields
        self._batches = list(in_order(row_type, batches))

    def __len__(self) -> int:
        return sum(len(batch[0]) for batch in self._batches)

    def __iter__(self) -> Iterator[Row]:
        return as_rows(self._row_type, self._batches)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self.columns:
            raise KeyError(f"{name!r} is not one of the columns {', '.join(self.columns)}")
        parts = [batch[self.columns.index(name)] for batch in self._batches]
        if parts and isinstance(parts[0], Ragged):
            parts = [numpy.fromiter(part.tolist(), object) for part in parts]
        is_float = self._row_type.__annotations__[name] is float
        return numpy.concatenate(parts or [numpy.empty(0, "float64" if is_float else "int64")])

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.columns)}>"

    def batches(self) -> Iterator[list[Any]]:
        return iter(self._batches)

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame({name: self[name] for name in self.columns})


class RowIterator(Iterator[Row]):
    """Rows that are made as they are asked for, so that a large result is never held whole."""

    def __init__(self, row_type: type[Row], batches: Callable[[], Iterable[Batch]]) -> None:
        self._row_type = row_type
        self.columns: tuple[str, ...] = row_type._fields
        self._batches = batches
        self._rows: Iterator[Row] | None = None

    def __iter__(self) -> Iterator[Row]:
        if self._rows is None:
            self._rows = rows_of(self._row_type, self._batches())
        return self._rows

    def __next__(self) -> Row:
        return next(iter(self))

    def __repr__(self) -> str:
        return f"<iterator of {self._row_type.__name__} rows>"

    def batches(self) -> Iterator[list[Any]]:
        return in_order(self._row_type, self._batches())

    def to_pandas(self) -> "pandas.DataFrame":
        """All the rows, whichever have been taken."""
        return Table(self._row_type, self._batches()).to_pandas()


def edge_iterator(
    row_type: type[Row], rows: Callable[[], Rows], network: Network
) -> RowIterator[Row]:
    names = network.nodes, network.edge_names
    return RowIterator(
        row_type, lambda: (named_edges(batch, *names) for batch in batches_of(rows()))
    )
