"""Coordinate reference systems. Only one other than WGS 84 needs pyproj."""

import warnings
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

from pg_contraction.errors import Error, InputError, missing_package
from pg_contraction.shared.reference_systems import (
    WELL_KNOWN,
    WGS_84,
    WGS_84_WITH_Z,
    differ_only_in_z,
)


class Space(NamedTuple):
    srid: int = 0
    is_geographic: bool = False
    wkt: str | None = None  # of one that has no EPSG code

    def __str__(self) -> str:
        return f"SRID {self.srid}" if self.wkt is None else repr(as_crs(self.wkt).name)

    @property
    def is_known(self) -> bool:
        return bool(self.srid or self.wkt)

    @property
    def definition(self) -> str:
        return self.wkt or definition_of(self.srid)

    def is_one_with(self, other: "Space") -> bool:
        """Returns whether x and y mean the same in both, however they are spelled."""
        if (self.srid, self.wkt) == (other.srid, other.wkt):
            return True
        if self.srid and other.srid:
            return differ_only_in_z(self.definition, other.definition)
        if not (self.is_known and other.is_known):
            return False
        one, two = (as_crs(space.wkt or space.srid).to_2d() for space in (self, other))
        return bool(one.equals(two, ignore_axis_order=True)) or _have_equal_parameters(one, two)


def _have_equal_parameters(one: Any, other: Any) -> bool:
    """Returns whether two systems are defined by the same numbers.

    Shapefiles and PROJ strings rename a system's parts, but keep its numbers.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a PROJ string leaves out the names
        return not one.is_engineering and one.to_proj4() == other.to_proj4() is not None


@lru_cache(maxsize=16)
def definition_of(srid: int) -> str:
    """Returns an SRID's definition, as `reference_systems` takes it.

    It is empty if nothing says what the SRID is.
    """
    if srid == 0 or srid in WELL_KNOWN:
        return WELL_KNOWN.get(srid, "")
    try:
        return str(as_crs(srid).to_wkt())
    except Error:
        return ""


def space_of(crs: Any) -> Space:
    """Returns the system for anything that pyproj takes. None and 0 are the plane."""
    if crs is None or (isinstance(crs, Integral) and crs == 0):
        return Space()
    if str(crs).upper() in ("4326", "EPSG:4326", "OGC:CRS84"):
        return Space(WGS_84, is_geographic=True)
    if str(crs).upper() in ("4979", "EPSG:4979"):
        return Space(WGS_84_WITH_Z, is_geographic=True)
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
