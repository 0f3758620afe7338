"""Results as GeoDataFrames."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pg_contraction.errors import missing_package
from pg_contraction.inputs.crs import Space, as_crs
from pg_contraction.results import Table


def of_lines(table: Table[Any], space: Space) -> Any:
    """The column `line` becomes the geometry."""
    columns = {name: table[name] for name in table.columns if name != "line"}
    return _frame(columns, _geopandas().array.from_wkb(table["line"], _crs(space)))


def of_points(columns: Mapping[str, Any], x: Any, y: Any, space: Space) -> Any:
    return _frame(columns, _geopandas().points_from_xy(x, y, crs=_crs(space)))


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
