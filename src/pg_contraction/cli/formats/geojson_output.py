"""Writes rows whose last column has lines as GeoJSON."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from pg_contraction.cli.formats.csv_output import as_json
from pg_contraction.cli.formats.line_output import is_multi, parts_of
from pg_contraction.inputs.crs import Space
from pg_contraction.shared.reference_systems import WGS_84, WGS_84_WITH_Z

Point = list[float]


def as_geojson(names: Sequence[str], batches: Iterable[list[Any]], space: Space) -> Iterator[str]:
    """Gives the text of a feature collection, piece by piece.

    Coordinates are not transformed. Other than WGS 84's, they get the member that GDAL reads.
    """
    opening = '{"type": "FeatureCollection", '
    if space.srid not in (WGS_84, WGS_84_WITH_Z):
        name = space.wkt or f"urn:ogc:def:crs:EPSG::{space.srid}"
        crs = {"type": "name", "properties": {"name": name}} if space.is_known else None
        opening += f'"crs": {json.dumps(crs)}, '
    before = opening + '"features": [\n'
    is_empty = True
    for batch in batches:
        rows = zip(*(column.tolist() for column in batch), strict=True)
        if features := [_feature(dict(zip(names, row, strict=True)), space) for row in rows]:
            yield (before if is_empty else ",\n") + ",\n".join(features)
            is_empty = False
    yield (before if is_empty else "\n") + "]}\n"


def _feature(row: dict[str, Any], space: Space) -> str:
    geometry = None
    if line := row.popitem()[1]:
        parts = [part.tolist() for part in parts_of(line)]
        if space.is_geographic:
            parts = [piece for part in parts for piece in cut_at_date_line(part)]
        is_single = len(parts) == 1 and not is_multi(line)
        kind, points = ("LineString", parts[0]) if is_single else ("MultiLineString", parts)
        geometry = {"type": kind, "coordinates": points}
    return as_json({"type": "Feature", "properties": row, "geometry": geometry})


def cut_at_date_line(points: list[Point]) -> list[list[Point]]:
    """Cuts a line into parts whose longitudes are from -180 to 180, as RFC 7946 asks."""
    xs = [point[0] for point in points]
    if min(xs) >= -180 and max(xs) <= 180 and max(xs) - min(xs) <= 180:
        return [points]
    parts: list[list[Point]] = []
    for start, end in pairwise(points):
        for piece in _pieces(_wrapped(start), _wrapped(end)):
            if parts and parts[-1][-1] == piece[0]:
                parts[-1].append(piece[1])
            else:
                parts.append(piece)
    return parts


def _wrapped(point: Point) -> Point:
    return point if abs(point[0]) <= 180 else [(point[0] + 180) % 360 - 180, *point[1:]]


def _pieces(start: Point, end: Point) -> list[list[Point]]:
    """Returns a segment whole, or cut where its great circle crosses the date line."""
    if abs(end[0] - start[0]) <= 180:
        return [[start, end]]
    if abs(start[0]) == 180:
        return [[[-start[0], *start[1:]], end]]
    if abs(end[0]) == 180:
        return [[start, [-end[0], *end[1:]]]]
    before, after = (math.radians(180 - abs(point[0])) for point in (start, end))
    first, last = (math.tan(math.radians(point[1])) for point in (start, end))
    rise = first * math.sin(after) + last * math.sin(before)
    y = math.degrees(math.atan2(rise, math.sin(before + after)))
    z = [a + (b - a) * before / (before + after) for a, b in zip(start[2:], end[2:], strict=True)]
    x = math.copysign(180, start[0])
    return [[start, [x, y, *z]], [[-x, y, *z], end]]
