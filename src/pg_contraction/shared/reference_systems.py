"""What the definition of a coordinate reference system says about it.

A definition is WKT in any dialect, a PROJ string, or both. The server has no PROJ to ask.
"""

import re

WGS_84, WGS_84_WITH_Z = 4326, 4979
# Enough of these to do without spatial_ref_sys and pyproj
WELL_KNOWN = {
    WGS_84: 'GEOGCS["WGS 84"]',
    WGS_84_WITH_Z: 'GEOGCRS["WGS 84",CS[ellipsoidal,3]]',
    3857: 'PROJCS["WGS 84 / Pseudo-Mercator",PROJECTION["Mercator_1SP"]]',
}
_HORIZONTAL = r'(PROJ|GEOG)CR?S *\[ *"([^"]*)"'
_WITH_Z = r"COMPD_CS|COMPOUNDCRS|CS\[\w+, *3\]"
_STRETCHED = (
    r'(PROJECTION|METHOD) *\["(Mercator|Popular.Visual|Equirectangular|Equidistant.Cyl|Plate.Carr)'
    r"|\+proj=(merc|webmerc|eqc)\b"
)
_UNIT = r'(?s)(?:PROJECTION *\[|CS\[Cartesian|LOCAL_CS).*?UNIT *\["([^"]*)", *(\d+\.?\d*)'


def is_geographic(definition: str) -> bool:
    if horizontal := re.search(_HORIZONTAL, definition, re.IGNORECASE):
        return horizontal[1].upper() == "GEOG"
    return bool(re.search("proj=(longlat|latlong)", definition))


def differ_only_in_z(one: str, other: str) -> bool:
    """Returns whether one is a 3-D form of the other, or both are of one horizontal system."""
    first, second = re.search(_HORIZONTAL, one), re.search(_HORIZONTAL, other)
    if first is None or second is None or first.groups() != second.groups():
        return False
    return bool(re.search(_WITH_Z, one + other))


def is_stretched(definition: str) -> bool:
    """Returns whether its scale grows with the latitude, as that of Web Mercator does."""
    return bool(re.search(_STRETCHED, definition))


def foreign_unit(definition: str) -> str:
    """Returns the unit of a projected system's coordinates, unless that is the metre."""
    if unit := re.search(_UNIT, definition):
        return "" if float(unit[2]) == 1 else unit[1]
    unit = re.search(r"\+units=(?!m\b)(\S+)", definition)
    return unit[1] if unit else ""
