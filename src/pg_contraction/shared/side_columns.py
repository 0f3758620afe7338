"""The columns of points, turn restrictions, trips and capacities, wherever they come from."""

import math
from array import array

from pg_contraction.errors import InputError
from pg_contraction.shared.edge_columns import (
    GEOM,
    ID,
    SOURCE,
    TARGET,
    Field,
    null_value,
    wrong_type,
)
from pg_contraction.shared.notices import Notice

PID, EDGE_ID = Field("pid", "int8", is_optional=True), Field("edge_id", "int8")
FRACTION, SIDE = Field("fraction", "float8"), Field("side", "text", is_optional=True)
POINT_FIELDS = (PID, EDGE_ID, FRACTION, SIDE)
PLACE_FIELDS = (PID, GEOM, SIDE)
IDLE_SIDE = Notice(
    "The column side has no effect, since a place has the side that it lies on",
    hint="To choose the sides yourself, snap the places first.",
)
PATH, RESTRICTION_COST = Field("path", "text"), Field("cost", "float8")
# It is read as text, because it may be NULL and every number is an id.
VIA_VID = Field("via_vid", "text", is_optional=True)
RESTRICTION_FIELDS = (RESTRICTION_COST, PATH, VIA_VID)
TRIPS = Field("trips", "float8", is_optional=True)
TRIP_FIELDS = (SOURCE, TARGET, TRIPS)
# The engine takes NaN for the default of each optional one.
CAPACITY_FIELDS = (
    ID,
    Field("capacity", "float8"),
    *(
        Field(name, "float8", is_optional=True, default=math.nan)
        for name in ("reverse_capacity", "alpha", "beta")
    ),
)
TRACE_ID, TIME = (
    Field("trace_id", "int8", is_optional=True),
    Field("time", "time", is_optional=True),
)
ACCURACY = Field("accuracy", "float8", is_optional=True, default=math.nan)
FIX_FIELDS = (GEOM, TRACE_ID, TIME, ACCURACY)


def parse_path(path: str | None, row: int) -> "array[int]":
    if path is None or "null" in path.lower():
        raise null_value(PATH, f"It is in row {row}.", "Leave that restriction out.")
    inside = path.rpartition("=")[2].strip()  # after an array's own bounds, as in [0:1]={4,7}
    try:
        if inside[:1] + inside[-1:] not in ("{}", "[]"):
            raise ValueError(path)
        return array("q", map(int, inside[1:-1].split(",")) if inside[1:-1] else ())
    except (ValueError, OverflowError):
        message = "Unexpected Column 'path' type. Expected ANY-INTEGER-ARRAY"
        raise InputError(message, "42804", f"Row {row} holds {path[:50]!r}.") from None


def parse_via(text: str, row: int) -> int:
    try:
        return array("q", [int(text)])[0]
    except (ValueError, OverflowError):
        detail = f"Row {row} holds {text[:50]!r}."
        raise wrong_type(VIA_VID._replace(type="int8"), detail) from None
