"""How the caller's tables are read. A hierarchy remembers that, and reads its updates alike."""

import json
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from pg_contraction.errors import DamagedError, InputError, warn
from pg_contraction.inputs.columns import as_numbers, find
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.tables import InputTable, Values
from pg_contraction.shared.edge_columns import COST, REVERSE_COST, Field


class _Default(str):
    """A default that can be told from the same word given on purpose."""


DEFAULT_WEIGHT: str = _Default("weight")
NO_COLUMNS_IN_GRAPHS = (
    "columns has no effect on a graph. Name the attribute of the costs with weight=."
)


class ReadingOptions(NamedTuple):
    weight: str | None = DEFAULT_WEIGHT
    columns: dict[Hashable, Hashable] | None = None  # the user's names for ours
    has_triples: bool = False  # rows of source, target and cost
    is_symmetric: bool | None = None  # as an undirected graph's edges; None if the labels show it
    is_pairing_said: bool = False  # by opposites=False, or by OSMnx's attributes
    crs: str | None = None  # that of the lines as WKT, if it has no EPSG code

    def encode(self) -> bytes:
        """Returns the section of the stored format, which holds only what is not the default."""
        said = {
            name: value
            for name, value in self._asdict().items()
            if value is not self._field_defaults[name]
        }
        return json.dumps(said, default=str).encode() if said else b""

    @classmethod
    def decode(cls, section: bytes) -> "ReadingOptions":
        try:
            reading_options = cls(**json.loads(section or b"{}"))
            hash(
                (
                    reading_options.weight,
                    reading_options.crs,
                    *(reading_options.columns or {}).values(),
                )
            )
        except (ValueError, TypeError, RecursionError, AttributeError):
            raise DamagedError("its reading options cannot be read") from None
        return reading_options

    def column(self, table: InputTable, field: Field, may_lack: bool = False) -> Values:
        names = self.columns or {}
        return find(table, names.get(field.name, field.name), may_lack and field.name not in names)

    def for_table(self, table: InputTable) -> "ReadingOptions":
        """Returns these options with OSMnx's names for the ends, if the table has those."""
        if (
            list(getattr(table.index, "names", ()))[:2] != ["u", "v"]
            or find(table, "source") is not None
        ):
            return self
        return self._replace(columns={"source": "u", "target": "v", **(self.columns or {})})

    def costs(
        self, table: InputTable, count: int, rows_before: int
    ) -> tuple[NDArray[Any], NDArray[Any] | None]:
        """Returns the costs of the way there, and perhaps of the way back."""
        weight = self.weight

        def numbers(field: Field, values: Values) -> NDArray[Any]:
            return as_numbers(field, values, rows_before)

        costs = self.column(table, COST, may_lack=True)
        reverse_costs = self.column(table, REVERSE_COST, may_lack=True)
        is_asked_for = weight is not None and weight is not DEFAULT_WEIGHT
        weights: Values
        if weight is None and costs is None:
            weights = numpy.ones(count)
        else:
            weights = find(table, weight) if is_asked_for or costs is None else None
        if weights is None or weight == (self.columns or {}).get("cost", "cost"):
            costs = numbers(COST, self.column(table, COST))
            if weights is None and is_asked_for and rows_before == 0:
                warn(f"The edges have no column {weight!r}, so their column 'cost' is used.")
            if weight is None and rows_before == 0:
                warn("weight=None has no effect, since the edges have a column 'cost'.")
            return costs, None if reverse_costs is None else numbers(REVERSE_COST, reverse_costs)
        weights = numbers(Field(str(weight or "weight"), "float8"), weights)
        if (backward := find(table, f"reverse_{weight}")) is not None:
            return weights, numbers(Field(f"reverse_{weight}", "float8"), backward)

        # The columns cost and reverse_cost are in another unit, but still say which ways are open.
        def where_open(field: Field, values: Values) -> NDArray[Any]:
            signs = numbers(field, values)
            if len(signs) != len(weights):
                raise InputError("The columns of the edges differ in length")
            return numpy.where(signs < 0, -1.0, weights)

        forward = weights if costs is None else where_open(COST, costs)
        return forward, None if reverse_costs is None else where_open(REVERSE_COST, reverse_costs)


def looks_symmetric(directed: bool, edges: Labels) -> bool:
    """Returns whether the edges are those of an undirected networkx graph, or could be."""
    return not directed and isinstance((edges.names or [0])[0], tuple)
