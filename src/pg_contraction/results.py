"""Results that can be read as rows, as arrays and as data frames."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic

import numpy
from numpy.typing import NDArray

from pg_contraction.outputs.batches import Batch, Ragged, Row, as_rows, in_order, rows_of

if TYPE_CHECKING:
    import pandas

EMPTY_TYPES = {float: "float64", bytes: "object", str: "object"}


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
        kind = EMPTY_TYPES.get(self._row_type.__annotations__[name], "int64")
        return numpy.concatenate(parts or [numpy.empty(0, kind)])

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.columns)}>"

    def batches(self) -> Iterator[list[Any]]:
        return iter(self._batches)

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        return pandas.DataFrame({name: self[name] for name in self.columns}, copy=False)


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
        """Returns all the rows as a data frame, whichever have been taken."""
        return Table(self._row_type, self._batches()).to_pandas()
