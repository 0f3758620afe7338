"""Writes the engine's lines as EWKT, and rows that have them as GeoJSON."""

import json
import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy

from pg_contraction.shared.reference_systems import WGS_84


def coordinates(line: bytes) -> list[list[float]]:
    header = len(line) % 16  # 9 bytes, or 13 with an SRID
    points: list[list[float]] = numpy.frombuffer(line[header:]).reshape(-1, 2).tolist()
    return points


def straight(start: Sequence[float], end: Sequence[float], crs: int | str | None) -> bytes:
    head = (
        struct.pack("=BII", 1, 2 | 1 << 29, crs)
        if isinstance(crs, int)
        else struct.pack("=BI", 1, 2)
    )
    return head + struct.pack("=I4d", 2, *start, *end)


def as_text(line: bytes | None) -> str | None:
    if line is None:
        return None
    srid = f"SRID={struct.unpack_from('=I', line, 5)[0]};" if len(line) % 16 == 13 else ""
    return f"{srid}LINESTRING({','.join(f'{x!r} {y!r}' for x, y in coordinates(line))})"


def as_geojson(names: Sequence[str], batches: Iterable[list[Any]], crs: object) -> Iterator[str]:
    """Coordinates stay as they are. Other than WGS 84's, they get the member that GDAL reads."""
    opening = '{"type": "FeatureCollection", '
    if crs not in (None, WGS_84):
        name = f"urn:ogc:def:crs:EPSG::{crs}" if isinstance(crs, int) else crs
        opening += f'"crs": {json.dumps({"type": "name", "properties": {"name": name}})}, '
    before = opening + '"features": [\n'
    is_empty = True
    for batch in batches:
        rows = zip(*(column.tolist() for column in batch), strict=True)
        if features := [_feature(dict(zip(names, row, strict=True))) for row in rows]:
            yield (before if is_empty else ",\n") + ",\n".join(features)
            is_empty = False
    yield (before if is_empty else "\n") + "]}\n"


def _feature(row: dict[str, Any]) -> str:
    line = row.pop("line")
    properties = {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in row.items()
    }
    geometry = line and {"type": "LineString", "coordinates": coordinates(line)}
    return json.dumps(
        {"type": "Feature", "properties": properties, "geometry": geometry}, default=str
    )
