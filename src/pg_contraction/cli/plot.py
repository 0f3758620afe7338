"""The plot command: a network before and after contraction, side by side."""

import math
import sys
from argparse import Namespace
from collections.abc import Collection
from typing import Any

from pg_contraction.cli.commands import progress_bar, read_file, run_contraction
from pg_contraction.edge_columns import EDGE_COLUMNS
from pg_contraction.errors import Error, InputError

COORDINATES = ("x1", "y1", "x2", "y2")
MOST_LABELLED = 60
KEPT, SHORTCUT, GONE = "#27496d", "#d1495b", "#d9d9d9"
Point = tuple[float, float]


def plot(arguments: Namespace) -> None:
    try:
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D
    except ImportError:
        raise Error("plot needs matplotlib", hint="Install the extra [plot].") from None
    if arguments.output is None and sys.stdout.isatty():
        raise InputError("Name a picture with --output, or redirect standard output")
    columns = read_file(arguments, EDGE_COLUMNS + COORDINATES)
    if not all(math.isfinite(value) for name in COORDINATES for value in columns[name]):
        raise InputError("A coordinate is infinite")
    points: dict[Any, Point] = {}
    for end, x, y in (("source", "x1", "y1"), ("target", "x2", "y2")):
        points.update(zip(columns[end], zip(columns[x], columns[y], strict=True), strict=True))
    with progress_bar() as progress:
        contraction = run_contraction(arguments, columns, progress)
        edges, changes = list(contraction.edges()), list(contraction)
    before = list(zip(columns["source"], columns["target"], strict=True))
    remaining = points.keys() - {vertex for row in changes for vertex in row.contracted_vertices}

    figure = Figure(figsize=(10, 5.4), dpi=100 if len(points) <= MOST_LABELLED else 200)
    figure.set_layout_engine("constrained", h_pad=0.12)
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    left.set_title(f"Before: {len(points):,} vertices, {len(before):,} edges")
    right.set_title(f"After: {len(remaining):,} vertices, {len(edges):,} edges")
    draw_edges(left, points, before, KEPT)
    draw_vertices(left, points, points)
    draw_edges(right, points, before, GONE)
    for is_new, colour in ((False, KEPT), (True, SHORTCUT)):
        draw_edges(
            right, points, [(e.source, e.target) for e in edges if e.is_new == is_new], colour
        )
    draw_vertices(right, points, remaining)
    key = {"edge": KEPT, "shortcut": SHORTCUT, "contracted": GONE}
    handles = [
        Line2D([], [], color=colour, linewidth=2, label=name) for name, colour in key.items()
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    try:
        figure.savefig(arguments.output or sys.stdout.buffer)
    except ValueError as error:
        raise InputError(str(error)) from None


def draw_edges(axes: Any, points: dict[Any, Point], ends: list[Any], colour: str) -> None:
    from matplotlib.collections import LineCollection

    segments = [(points[source], points[target]) for source, target in ends]
    width = 2 if len(points) <= MOST_LABELLED else 0.4
    axes.add_collection(LineCollection(segments, colors=colour, linewidths=width))
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_vertices(axes: Any, points: dict[Any, Point], vertices: Collection[Any]) -> None:
    if len(points) <= MOST_LABELLED:
        disc = {"boxstyle": "circle,pad=0.3", "facecolor": "white", "edgecolor": KEPT}
        for vertex in vertices:
            axes.text(*points[vertex], f"{vertex:^3}", ha="center", va="center", bbox=disc)
