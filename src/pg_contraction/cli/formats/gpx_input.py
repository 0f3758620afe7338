"""Reads the tracks of a GPX file as fixes."""

import re
from xml.etree import ElementTree

from pg_contraction.cli.formats.columns import Columns
from pg_contraction.errors import InputError, warn
from pg_contraction.shared.notices import counted
from pg_contraction.shared.side_columns import TIME, TRACE_ID


def is_xml(content: bytes) -> bool:
    return bool(re.match(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<", content))


def read_columns(content: bytes) -> Columns:
    """Returns trace_id, lon, lat and perhaps time. Each track or route is a trace, from 1."""
    try:
        root = ElementTree.fromstring(content.lstrip())
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"The GPX file cannot be read: {error}") from None
    if (name := root.tag.rpartition("}")[2]) != "gpx":
        raise InputError(f"The XML file is no GPX, since it begins with <{name}>")
    traces = [track.findall("{*}trkseg/{*}trkpt") for track in root.findall("{*}trk")]
    traces += [route.findall("{*}rtept") for route in root.findall("{*}rte")]
    if waypoints := len(root.findall("{*}wpt")):
        warn(f"Only tracks and routes are matched, and not the {counted(waypoints, 'waypoint')}.")
    points = [point for trace in traces for point in trace]
    columns = Columns({TRACE_ID.name: [n for n, trace in enumerate(traces, 1) for _ in trace]})
    for axis in "lon", "lat":
        columns[axis] = [_degrees(point, axis, seq) for seq, point in enumerate(points, 1)]
    times = [point.findtext("{*}time", "").strip() for point in points]
    if all(times):
        columns[TIME.name] = times
    elif any(times):
        warn(f"Fix {times.index('') + 1} has no time, so all are taken in the file's order.")
    return columns


def _degrees(point: ElementTree.Element, axis: str, seq: int) -> float:
    try:
        return float(point.get(axis, ""))
    except ValueError:
        raise InputError(f"Fix {seq} has {point.get(axis)!r:.50} for its {axis}") from None
