"""Reads the caller's lines: Shapely's, WKB or WKT, from a table or from a graph."""

import struct
import sys
from collections.abc import Callable, Container, Hashable
from contextlib import suppress
from typing import Any

from pg_contraction.engine import geometry
from pg_contraction.engine.geometry import Geometry
from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import is_null
from pg_contraction.inputs.crs import Space, definition_of, space_of
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.tables import BATCH_ROWS, InputTable

USUAL_NAMES = ("geometry", "geom", "the_geom", "wkt", "line")
STRAIGHT_LINE = struct.Struct("<BII4d")


def is_shape(value: object) -> bool:
    shapely = sys.modules.get("shapely")
    return shapely is not None and isinstance(value, shapely.Geometry)


def column_name(given: Any, table: InputTable) -> Hashable | None:
    """Returns the name of a GeoDataFrame's active geometry, or else one of the usual names."""
    if hasattr(type(given), "set_geometry"):
        with suppress(AttributeError):
            name: Hashable = given.geometry.name
            return name
    spelled = {str(name).lower(): name for name in table.names}
    return spelled.get(usual_name(spelled) or "")


def usual_name(names: Container[str]) -> str | None:
    """Returns the name of a table's geometry.

    Linked edges have theirs in `line`, whatever else they carry.
    """
    if "line_id" in names and "line" in names:
        return "line"
    return next((name for name in USUAL_NAMES if name in names), None)


def as_values(shapes: list[Any], name_of: Callable[[int], str]) -> bytes:
    """Returns geometries as the list that the engine reads."""
    if shapes and all(map(is_shape, shapes)):
        shapes = sys.modules["shapely"].to_wkb(shapes, include_srid=True).tolist()
    return geometry.as_list(
        shape if type(shape) is bytes else _as_bytes(shape, name_of, row)
        for row, shape in enumerate(shapes)
    )


def _as_bytes(shape: Any, name_of: Callable[[int], str], row: int) -> bytes | None:
    if isinstance(shape, str):
        return shape.strip().encode(errors="replace")
    if isinstance(shape, bytes | bytearray | memoryview):
        return bytes(shape)
    if is_shape(shape):
        return bytes(sys.modules["shapely"].to_wkb(shape, include_srid=True))
    if is_null(shape):
        return None
    raise InputError(
        f"The geometry of {name_of(row)} is {shape!r:.50}",
        "42804",
        hint="Pass Shapely's, WKB or WKT.",
    )


def read_lines(
    shapes: list[Any],
    space: Space,
    name_of: Callable[[int], str],
    job: Job,
    *,
    are_edges: bool,
    keeps_z: bool = False,
) -> Geometry:
    lines = geometry.new_line_list(job, are_edges, keeps_z)
    for first in range(0, len(shapes), BATCH_ROWS):

        def name_in_batch(row: int, first: int = first) -> str:
            return name_of(first + row)

        lines.add(as_values(shapes[first : first + BATCH_ROWS], name_in_batch), name_in_batch)
    geometry.require_one_system(lines, definition_of)
    if lines.srid:
        space = agreed(space, space_of(lines.srid))
    return Geometry(lines, space.srid, space.is_geographic, space.definition)


def agreed(said: Space, own: Space) -> Space:
    """Returns the system on which the argument `crs` and the lines themselves agree."""
    if said.is_known and own.is_known and not said.is_one_with(own):
        raise InputError(
            f"The lines have {own}, and not {said}", hint="Convert them, or drop the CRS."
        )
    return own if own.is_known else said


def lines_of_graph(edges: GraphEdges, attribute: Hashable) -> list[Any]:
    """Returns the lines of a graph's edges. An edge without one is straight, as in OSMnx."""
    lines, nodes = edges.values(attribute), edges.graph.nodes
    for row, (line, (source, target, *_)) in enumerate(zip(lines, edges.names, strict=True)):
        if is_null(line):
            try:
                ends = [float(nodes[end][axis]) for end in (source, target) for axis in "xy"]
            except (KeyError, TypeError, ValueError):
                raise InputError(
                    f"The edge {edges.names[row]!r} has no {attribute}, and its nodes lack x and y",
                    "42703",
                ) from None
            lines[row] = STRAIGHT_LINE.pack(1, 2, 2, *ends)
    return lines
