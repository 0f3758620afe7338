"""Results as GeoDataFrames."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy

from pg_contraction.errors import missing_package
from pg_contraction.inputs.columns import as_list
from pg_contraction.inputs.crs import Space, as_crs
from pg_contraction.results import Table


def of_lines(table: Table[Any], space: Space) -> Any:
    """Returns a GeoDataFrame, whose geometry is the table's last column."""
    *names, shape = table.columns
    columns = {name: table[name] for name in names}
    return _frame(columns, _geopandas().array.from_wkb(table[shape], _crs(space)))


def series_of(lines: Any, space: Space) -> Any:
    return _geopandas().GeoSeries.from_wkb(lines, crs=_crs(space))


def of_points(columns: Mapping[str, Any], x: Any, y: Any, space: Space) -> Any:
    return _frame(columns, _geopandas().points_from_xy(x, y, crs=_crs(space)))


def as_pandas(name: Hashable, values: Any) -> Any:
    """Returns a column of any library as a pandas array, with every value as it was."""
    import pandas

    if hasattr(values, "array"):
        return values.array
    if hasattr(values, "to_arrow"):  # Polars
        values = values.to_arrow()
    if hasattr(values, "to_pylist"):  # Arrow
        is_plain = values.null_count == 0 and values.type.num_fields == 0
        if is_plain or str(values.type).startswith(("timestamp", "duration")):
            return values.to_pandas().array
        values = values.to_pylist()
    if type(values) is numpy.ndarray and values.ndim == 1 and values.dtype != object:
        return pandas.Series(values).array
    given = as_list(name, values)
    types = set(map(type, given))
    if len(types - {type(None)}) > 1:  # pandas would make floats of integers beside floats
        return pandas.Series(given, dtype=object).array
    is_whole = all(value is None or isinstance(value, Integral | numpy.bool_) for value in given)
    if len(types) > 1 and is_whole:
        with suppress(OverflowError, TypeError):
            return pandas.array(given)
        return pandas.Series(given, dtype=object).array
    return pandas.Series(given).array


def _frame(columns: Mapping[str, Any], shapes: Any) -> Any:
    return _geopandas().GeoDataFrame(columns, geometry=shapes, copy=False)


@lru_cache(maxsize=16)
def _crs(space: Space) -> Any:
    return as_crs(space.wkt or space.srid) if space.wkt or space.srid else None


def _geopandas() -> Any:
    try:
        import geopandas
    except ImportError:
        error = missing_package("GeoPandas", "A GeoDataFrame")
        error.hint += " With frame=False the result is a Table, which needs nothing."
        raise error from None
    return geopandas
