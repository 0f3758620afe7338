"""What a shortcut or a merged edge inherits from the edges along it."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from pg_contraction.errors import InputError
from pg_contraction.inputs.network import Attributes

ALWAYS_SUMMED = ("length", "travel_time")
Point = tuple[float, ...]


def combine(pieces: list[Attributes], sums: Collection[Hashable]) -> Attributes:
    """Adds some up, keeps those that are equal, and lists those that differ."""
    combined: Attributes = {}
    for piece in pieces:
        combined.update(piece)
    if hasattr(combined.get("geometry"), "geom_type"):
        del combined["geometry"]  # `line_along` joins these
    for name in list(combined):
        values = [piece[name] for piece in pieces if name in piece]
        if name in sums or name in ALWAYS_SUMMED:
            try:
                combined[name] = sum(values)
                if len(values) < len(pieces):
                    del combined[name]  # the sum of some would pass for the whole
                continue
            except TypeError:
                if name in sums:
                    raise InputError(f"{name!r} in sums has values that are no numbers") from None
        try:
            if values.count(values[0]) < len(values):
                combined[name] = _distinct(values)
        except ValueError:  # arrays, whose equality is no truth value
            combined[name] = values
    return combined


def _distinct(values: list[Any]) -> list[Any]:
    """Returns the distinct values in travel order.

    Lists from an earlier simplification are opened, as OSMnx needs.
    """
    flat = [item for value in values for item in (value if type(value) is list else (value,))]
    with suppress(TypeError):
        return list(dict.fromkeys(flat))
    return [item for index, item in enumerate(flat) if item not in flat[:index]]


def line_along(
    vertices: list[Hashable], pieces: list[Attributes], points: Mapping[Hashable, Point]
) -> list[Point] | None:
    """Returns the points of the whole way, or None if a piece has neither a geometry nor placed
    ends.
    """
    shapes = [piece.get("geometry") for piece in pieces]
    try:
        if not any(shape is not None for shape in shapes):
            return [points[vertex] for vertex in vertices]
        parts = [
            [points[start], points[end]] if shape is None else _points_of(shape)
            for start, end, shape in zip(vertices, vertices[1:], shapes, strict=False)
        ]
    except KeyError:
        return None
    if not all(parts):
        return None
    # Either end of a piece may be stored first, so each is turned to meet the one before it.
    line = parts[0]
    if _gap(line[0], parts[1]) < _gap(line[-1], parts[1]):
        line.reverse()
    for part in parts[1:]:
        if _gap(line[-1], part[-1:]) < _gap(line[-1], part[:1]):
            part.reverse()
        line += part[part[0][:2] == line[-1][:2] :]
    width = min(map(len, line))
    return [point[:width] for point in line]


def _points_of(shape: Any) -> list[Point]:
    parts: Iterable[Any] = getattr(shape, "geoms", [shape])
    return [point for part in parts for point in getattr(part, "coords", ())]


def _gap(point: Point, part: list[Point]) -> float:
    return min(math.dist(point[:2], end[:2]) for end in (part[0], part[-1]))
