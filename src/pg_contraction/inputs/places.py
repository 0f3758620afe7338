"""Reads the caller's places: arrays of x and y, pairs of them, or points in any form."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy

from pg_contraction.engine import geometry
from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError
from pg_contraction.inputs import shapes
from pg_contraction.inputs.arrays import as_array
from pg_contraction.inputs.columns import as_list, find, is_null
from pg_contraction.inputs.crs import Space, space_of
from pg_contraction.inputs.tables import InputTable, as_table, is_matrix

X_AND_Y, PROJECTED = ("x", "y"), ("easting", "northing")
DEGREES = ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude")


def are_places(given: Any, pairs_are_names: bool) -> bool:
    """Returns whether a list that might also hold vertices holds places.

    Text is taken for a name.
    """
    if hasattr(given, "crs") or hasattr(given, "columns") or shapes.is_shape(given):
        return True
    if isinstance(given, Mapping):
        names = {str(name).lower() for name in given}
        return any(names.issuperset(pair) for pair in coordinate_names(Space()))
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return False
    first = next((value for value in given if not is_null(value)), None)
    is_pair = isinstance(first, tuple | list | numpy.ndarray) and not pairs_are_names
    return is_pair or shapes.is_shape(first)


def read_places(x: Any, y: Any, space: Space, job: Job) -> bytes:
    """Reads places in any of their forms.

    `space` is that of the hierarchy. Without `y`, `x` has the places.
    """
    if y is not None:
        return _of_coordinates(_floats(x, "x"), _floats(y, "y"))
    if shapes.is_shape(x) or isinstance(x, str | bytes):
        x = [x]
    if not is_matrix(x) and not isinstance(x, tuple) and (table := as_table(x)) is not None:
        places = of_table(x, table, space, job)
        if places is None:
            raise InputError(
                "The places have no column geometry, nor x and y, nor lon and lat", "42703"
            )
        return places
    values = x.tolist() if is_matrix(x) else as_list("of places", x)
    if values and all(isinstance(value, Real) for value in values):
        values = [values]
    if values and all(isinstance(value, tuple | list | numpy.ndarray) for value in values):
        if {len(pair) for pair in values} - {2, 3}:
            raise InputError("A place is x and y", hint="Pass pairs, or the two lists apart.")
        return read_places([pair[0] for pair in values], [pair[1] for pair in values], space, job)
    own = space_of(getattr(x, "crs", None))
    if own.is_known and not own.is_one_with(space):
        raise InputError(
            f"The places have {own}, but the hierarchy's lines have {space}",
            hint="to_crs converts them.",
        )
    return geometry.read_places(shapes.as_values(values, _name), _name, job)


def of_table(given: Any, table: InputTable, space: Space, job: Job) -> bytes | None:
    """Reads the places of a table, or returns None if it has no columns for them."""
    if (name := shapes.column_name(given, table)) is not None:
        return read_places(table.column(name), None, space, job)
    for names in coordinate_names(space):
        x, y = (find(table, name) for name in names)
        if x is not None and y is not None:
            return read_places(x, y, space, job)
    return None


def coordinate_names(space: Space) -> tuple[tuple[str, str], ...]:
    """Returns the names that x and y may have in a table.

    Of one that has several, those that suit the lines count.
    """
    return (X_AND_Y, *DEGREES, PROJECTED) if space.is_geographic else (X_AND_Y, PROJECTED, *DEGREES)


def _name(row: int) -> str:
    return f"place {row + 1}"


def _floats(values: Any, name: str) -> Any:
    """Returns coordinates as floats. A null becomes NaN, which is a place that is missing."""
    array = numpy.atleast_1d(as_array(values))
    if array.dtype.kind == "O" and all(is_null(one) or isinstance(one, Real) for one in array.flat):
        array = numpy.array([numpy.nan if is_null(one) else one for one in array.flat], float)
    if array.dtype.kind not in "iuf" or array.ndim != 1:
        raise InputError(f"{name} must be a number or a list of numbers", "42804")
    return array


def _of_coordinates(x: Any, y: Any) -> bytes:
    if len(x) != len(y):
        raise InputError("x and y differ in length")
    places = numpy.zeros((len(x), 3))
    places[:, 0], places[:, 1] = x, y
    if numpy.isinf(places).any():
        row = int(numpy.isinf(places).any(axis=1).argmax())
        raise InputError(f"The geometry of {_name(row)} has a coordinate that is not finite")
    return places.tobytes()
