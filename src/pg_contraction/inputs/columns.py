"""Finds the wanted columns of a table, and turns their values into the engine's numbers."""

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Number, Real
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.errors import InputError, not_one_dimension
from pg_contraction.inputs.arrays import as_array
from pg_contraction.inputs.labels import Labels, whole_as_integers
from pg_contraction.inputs.tables import InputTable, Values
from pg_contraction.shared.edge_columns import (
    EDGE_COLUMNS,
    LONGEST_SHAPEFILE_NAME,
    REVERSE_COST,
    Field,
    can_close,
    find_columns,
    null_in_row,
    wrong_type,
)

Renaming = Mapping[Any, Any] | Sequence[Hashable] | None


def own_names(columns: Renaming) -> dict[Hashable, Hashable]:
    """Returns the user's name for each of ours, from the argument `columns` in any of its forms."""
    if isinstance(columns, Mapping):
        if set(columns) <= set(EDGE_COLUMNS):
            return dict(columns)
        if all(name in EDGE_COLUMNS for name in columns.values()):  # as pandas renames
            return {ours: theirs for theirs, ours in columns.items()}
    elif columns is None:
        return {}
    elif isinstance(columns, list | tuple) and 2 <= len(columns) <= 5:
        return dict(zip(EDGE_COLUMNS[len(columns) < 4 :], columns, strict=False))
    raise InputError(
        f"Invalid value for columns: {columns!r}",
        hint=f'Write columns={{"source": "u"}}, for any of {", ".join(EDGE_COLUMNS)}.',
    )


def require_name(argument: str, name: object) -> None:
    """Refuses a column's values where its name belongs."""
    if not isinstance(name, Hashable):
        raise InputError(
            f"{argument} takes the name of a column or an attribute, not {type(name).__name__}",
            hint="Add the values to the edges, and pass their name.",
        )


def spelling_in(names: Sequence[str], name: str) -> str:
    """Returns `name`, or its first ten letters if a shapefile has left only those."""
    cut = name[:LONGEST_SHAPEFILE_NAME]
    # reverse_co could also be what is left of reverse_co2, but beside a cost it is not.
    is_taken = name != REVERSE_COST.name and REVERSE_COST.name.startswith(cut) and "cost" in names
    return cut if name not in names and cut in names and not is_taken else name


def find(table: InputTable, name: Hashable, is_optional: bool = True, wanted: str = "") -> Values:
    """Returns the column of that name, in another case if need be; None if an optional one is
    missing.
    """
    spelling = str(name)
    names = [str(other) for other in table.names]
    if (
        cut := spelling_in([other.lower() for other in names], spelling.lower())
    ) != spelling.lower():
        spelling = cut
    if spelling not in names:
        names = [spelling if other.lower() == spelling.lower() else other for other in names]
    hint = f"The columns are {', '.join(map(repr, table.names[:30]))}. "
    if wanted:
        hint += f"Rename yours to {wanted}."
    else:
        hint += 'Name yours with columns={"source": "u"}, and the cost with weight="length".'
    indices = find_columns(names, [Field(spelling, "text", is_optional)], hint)
    return next((table.column(table.names[index]) for index in indices.values()), None)


def as_list(name: Hashable, values: Values) -> list[Any]:
    if hasattr(values, "__array__"):
        if (values := as_array(values)).ndim == 1:
            return list(values.tolist())
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return list(values)
    raise not_one_dimension(f"The column {name} is not a list of values.")


def is_null(value: object) -> bool:
    is_nan = isinstance(value, float) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def as_numbers(
    field: Field, values: Values, rows_before: int, labels: Labels | None = None
) -> NDArray[Any]:
    """Returns a column as int64 or float64.

    With `labels`, values that are no numbers are names, if the first rows have such.
    """
    is_integer = field.type == "int8"
    is_named = labels is not None and labels.names is not None
    if hasattr(values, "__array__") and not is_named:
        values = as_array(values)
        kind = values.dtype.kind if values.ndim == 1 else "O"
        fits = kind == "i" or (kind == "u" and values.max(initial=0) < 1 << 63)
        if fits or (kind in "uf" and not is_integer):
            return numpy.require(values, "int64" if is_integer else "float64", ["C", "A"])
    values = as_list(field.name, values)
    types = set(map(type, values))
    if bool not in types and not is_named:
        with suppress(TypeError, ValueError, OverflowError):
            return numpy.asarray(array("q" if is_integer else "d", values))
    # Nulls come first, because one null turns a data frame's whole column into floats.
    if types != {str}:
        for row, value in enumerate(values, rows_before + 1):
            if is_null(value) and (is_integer or not isinstance(value, float)):
                hint = "Drop that row" + (
                    ", or write -1 to close the way." if can_close(field) else "."
                )
                raise null_in_row(field, row, None, hint)
    if labels is not None and (is_named or (rows_before == 0 and has_names(values))):
        with suppress(TypeError):
            return labels.add(values)
    for row, value in enumerate(values, rows_before + 1):
        try:
            array("q" if is_integer else "d", [str(value) if type(value) is bool else value])
        except (TypeError, ValueError, OverflowError):
            hint = f'Convert the column, as with astype("{"int64" if is_integer else "float64"}").'
            raise wrong_type(field, f"Row {row} holds {value!r}.", hint) from None
    raise wrong_type(field)


def with_default(field: Field, values: Values) -> NDArray[Any]:
    """Returns a column as `as_numbers` does, for a field whose nulls have a default."""
    given = [field.default if is_null(value) else value for value in as_list(field.name, values)]
    return as_numbers(field, given, 0)


def without_fractions(values: Values) -> Values:
    """Returns a list of vertex ids as integers, if it has floats that are whole and have lost no
    digits.
    """
    kinds = set(map(type, values)) if isinstance(values, list | tuple) else set()
    has_floats = any(issubclass(kind, float | numpy.floating) for kind in kinds)
    if has_floats and all(issubclass(kind, Real) for kind in kinds):
        return whole_as_integers(numpy.asarray(values))
    return values


def has_names(values: Values) -> bool:
    """Returns whether a column holds ids that are no numbers, such as text or UUIDs."""
    if hasattr(values, "__array__"):
        values = as_array(values)
        if values.dtype.kind in "biuf":
            return False
    if not isinstance(values, Iterable):
        return False
    return any(not isinstance(value, Number) and not is_null(value) for value in values)
