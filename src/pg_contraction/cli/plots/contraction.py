"""The plot command: a network before and after contraction, side by side."""

import sys
from argparse import Namespace
from collections.abc import Collection
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.cli.commands import run_contraction
from pg_contraction.cli.edges import read_edges
from pg_contraction.cli.lines import shape_fields
from pg_contraction.cli.plots.canvas import new_figure
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.inputs.shapes import usual_name
from pg_contraction.inputs.tables import Values
from pg_contraction.linking import link
from pg_contraction.shared.edge_columns import (
    COST,
    EDGE_FIELDS,
    ID,
    SOURCE,
    TARGET,
    Field,
    find_columns,
)
from pg_contraction.shared.notices import Notice

COORDINATES = ("x1", "y1", "x2", "y2")
MOST_LABELLED = 60
KEPT, SHORTCUT, GONE = "#27496d", "#d1495b", "#d9d9d9"
Line = NDArray[numpy.float64]


def plot(arguments: Namespace, session: Session) -> None:
    figure = new_figure(figsize=(10, 5.4))
    from matplotlib.lines import Line2D

    if arguments.output is None and sys.stdout.isatty():
        raise InputError("Name a picture with --output, or redirect standard output")
    columns = _read(arguments, session)
    lines, follows_roads = read_lines(columns)
    points = {}
    for source, target, line in zip(columns["source"], columns["target"], lines, strict=True):
        points[source], points[target] = line[0], line[-1]
    contraction = run_contraction(arguments, session, columns)
    edges = list(contraction.edges())
    remaining = points.keys() - {
        vertex for row in contraction for vertex in row.contracted_vertices
    }
    by_id = dict(zip(columns["id"], lines, strict=True))
    after: dict[bool, list[Line]] = {False: [], True: []}
    for edge in edges:
        if follows_roads and len(by_id) == len(lines):
            after[edge.is_new] += [by_id[piece] for piece in edge.path_edges]
        else:
            after[edge.is_new].append(numpy.array([points[edge.source], points[edge.target]]))

    figure.set_dpi(100 if len(points) <= MOST_LABELLED else 200)
    figure.set_layout_engine("constrained", h_pad=0.12)
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    left.set_title(f"Before: {len(points):,} vertices, {len(lines):,} edges")
    right.set_title(f"After: {len(remaining):,} vertices, {len(edges):,} edges")
    width = 2 if len(points) <= MOST_LABELLED else 0.4
    draw_lines(left, lines, KEPT, width)
    draw_vertices(left, points, points)
    for part, colour in (lines, GONE), (after[False], KEPT), (after[True], SHORTCUT):
        draw_lines(right, part, colour, width)
    draw_vertices(right, points, remaining)
    key = {"edge": KEPT, "shortcut": SHORTCUT, "contracted": GONE}
    handles = [
        Line2D([], [], color=colour, linewidth=2, label=name) for name, colour in key.items()
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    try:
        figure.savefig(arguments.output or sys.stdout.buffer, dpi=figure.dpi)
    except ValueError as error:
        raise InputError(str(error)) from None


def _read(arguments: Namespace, session: Session) -> dict[str, Values]:
    """Reads the edges of a picture.

    A picture needs no costs, and raw lines are joined at their ends.
    """
    fields = [field._replace(is_optional=True) for field in EDGE_FIELDS]
    fields += [
        *(Field(name, "float8", is_optional=True) for name in COORDINATES),
        *shape_fields(name=True),
    ]
    columns: dict[str, Values] = read_edges(arguments, session, fields)
    shape = usual_name(columns)
    if shape is not None and not columns.keys() & {SOURCE.name, TARGET.name}:
        notify(
            Notice("There is no source or target, so lines join at their ends", is_warning=False)
        )
        edges = link(columns[shape], frame=False)
        rows = edges["line_id"]
        columns = {name: numpy.array(column, object)[rows] for name, column in columns.items()}
        columns |= {
            SOURCE.name: edges["source"],
            TARGET.name: edges["target"],
            shape: edges["line"],
        }
    count = len(columns[SOURCE.name]) if find_columns(list(columns), [SOURCE, TARGET]) else 0
    return {ID.name: numpy.arange(1, count + 1), COST.name: numpy.ones(count)} | columns


def read_lines(columns: dict[str, Values]) -> tuple[list[Line], bool]:
    """Returns each edge's points, and whether they come from a geometry or from its ends."""
    has_ends = all(name in columns for name in COORDINATES)
    lines = None
    if name := usual_name(columns):
        try:
            lines = parse_shapes(name, columns[name])
        except InputError:
            if not has_ends:
                raise
    follows_roads = lines is not None
    if lines is None:
        if not has_ends:
            missing = next(name for name in COORDINATES if name not in columns)
            hint = "A picture needs x1, y1, x2 and y2, or lines in a column named wkt."
            raise InputError(f"Column '{missing}' not Found", "42703", hint=hint)
        lines = list(numpy.column_stack([columns[name] for name in COORDINATES]).reshape(-1, 2, 2))
    if not all(numpy.isfinite(line).all() for line in lines):
        raise InputError("A coordinate is infinite")
    return lines, follows_roads


def parse_shapes(name: str, values: list[Any]) -> list[Line]:
    try:
        import shapely
    except ImportError:
        raise InputError("Lines need shapely", hint="Install the extra [plot].") from None

    def parse(value: Any) -> Any:
        if isinstance(value, str) and "(" in value:
            # PostGIS may write the reference system first, as in SRID=4326;LINESTRING(...).
            return shapely.from_wkt(value.rpartition(";")[2], on_invalid="ignore")
        binary = value.removeprefix("\\x") if isinstance(value, str) else value
        return (
            shapely.from_wkb(binary, on_invalid="ignore")
            if isinstance(binary, str | bytes)
            else None
        )

    lines = [shapely.get_coordinates(parse(value)) for value in values]
    for row, line in enumerate(lines):
        if len(line) < 2:
            raise InputError(f"Row {row + 1} has no line in column {name}: {values[row]!r:.50}")
    return lines


def draw_lines(axes: Any, lines: list[Line], colour: str, width: float) -> None:
    from matplotlib.collections import LineCollection

    axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_vertices(axes: Any, points: dict[int, Line], vertices: Collection[int]) -> None:
    if len(points) <= MOST_LABELLED:
        disc = {"boxstyle": "circle,pad=0.3", "facecolor": "white", "edgecolor": KEPT}
        for vertex in vertices:
            axes.text(*points[vertex], f"{vertex:^3}", ha="center", va="center", bbox=disc)
