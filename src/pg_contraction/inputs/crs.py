"""Coordinate reference systems. Only one other than WGS 84 needs pyproj."""

from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

from pg_contraction.engine.geometry import WGS_84
from pg_contraction.errors import InputError, missing_package


class Space(NamedTuple):
    srid: int = 0
    is_geographic: bool = False
    wkt: str | None = None  # of one that has no EPSG code

    def __str__(self) -> str:
        return f"SRID {self.srid}" if self.wkt is None else repr(as_crs(self.wkt).name)


def space_of(crs: Any) -> Space:
    """From anything that pyproj takes. None and 0 are the plane."""
    if crs is None or (isinstance(crs, Integral) and crs == 0):
        return Space()
    if str(crs).upper() in ("4326", "EPSG:4326", "OGC:CRS84"):
        return Space(WGS_84, True)
    return _described(as_crs(crs))


@lru_cache(maxsize=16)
def _described(crs: Any) -> Space:
    srid = crs.to_epsg(min_confidence=90) or 0
    if srid == 0 and crs.equals(as_crs(WGS_84), ignore_axis_order=True):
        srid = WGS_84
    return Space(srid, crs.is_geographic, None if srid else crs.to_wkt())


def as_crs(given: Any) -> Any:
    try:
        import pyproj
    except ImportError:
        raise missing_package("pyproj", f"The CRS {given!r:.50}") from None
    try:
        return pyproj.CRS.from_user_input(given)
    except pyproj.exceptions.CRSError:
        raise InputError(f"There is no CRS {given!r:.100}") from None
