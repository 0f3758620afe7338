"""Draws each kind of result that has lines."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy

from pg_contraction.cli.plots.canvas import COLOURS, Canvas
from pg_contraction.engine.flaws import KINDS
from pg_contraction.results import Table
from pg_contraction.rows import Alternative, Flaw, MatchedFix, ReachedEdge, RouteLeg
from pg_contraction.shared.notices import counted

MARKERS = dict(zip(KINDS, "o^vXsD", strict=True))


def draw_flaws(canvas: Canvas, flaws: Table[Flaw]) -> None:
    """Draws a mark on each flaw too, since most are too small to be seen on a whole network."""
    kinds, shapes = flaws["flaw"], flaws["geom"]
    for kind, colour in zip(KINDS, COLOURS, strict=True):
        own = shapes[kinds == kind]
        canvas.draw_lines(canvas.parts(own), color=colour, linewidth=1.8)
        canvas.draw_marks(
            [canvas.parts([shape])[0][:2].mean(axis=0) for shape in own],
            MARKERS[kind],
            color=colour,
            markerfacecolor="none",
            markersize=7,
            label=f"{kind}: {len(own):,}",
        )
    canvas.save(counted(len(flaws), "flaw"), shows_all=True)


def draw_routes(
    canvas: Canvas, rows: Iterable[RouteLeg | Alternative], name: str, stops: Sequence[Any]
) -> None:
    """Draws routes or legs, which the legend calls `name`, and the places that were given."""
    legs = list(rows)
    if len(legs) > len(COLOURS):
        lines = canvas.parts(leg.line for leg in legs)
        canvas.draw_lines(lines, color=COLOURS[0], linewidth=1.2, label=f"{name}s")
    else:
        # Each is narrower than the one below it, so that all are seen where they overlap.
        for index, (leg, colour) in enumerate(zip(legs, COLOURS, strict=False)):
            label = f"{name} {leg[0]}: cost {leg.agg_cost:,.6g}"
            width = 2 + 0.8 * (len(legs) - 1 - index)
            canvas.draw_lines(canvas.parts([leg.line]), color=colour, linewidth=width, label=label)
    parts = canvas.parts(leg.line for leg in legs)
    canvas.draw_marks([part[-1] for part in parts], "s", color="black", label="end")
    canvas.draw_marks([part[0] for part in parts], color="black", mfc="white", label="start")
    _draw_places(canvas, stops)
    canvas.save(counted(len(legs), name))


def draw_reach(canvas: Canvas, stretches: Table[ReachedEdge], roots: Sequence[Any]) -> None:
    """Draws the cheapest on top, since a street may be reached in both directions."""
    costs = (stretches["from_cost"] + stretches["to_cost"]) / 2
    order = numpy.argsort(-costs, kind="stable")
    canvas.draw_scaled(canvas.parts(stretches["line"][order]), costs[order], "cost", widths=1.6)
    at_roots = [
        part[end]
        for end, column in ((0, "from_cost"), (-1, "to_cost"))
        for part in canvas.parts(stretches["line"][stretches[column] == 0])
    ]
    canvas.draw_marks(at_roots, color="black", mfc="white", label="root")
    _draw_places(canvas, roots)
    canvas.save(f"{counted(len(numpy.unique(stretches['edge'])), 'edge')} within reach")


def draw_loads(canvas: Canvas, lines: Any, loads: Any) -> None:
    """Draws the edges as wide as their loads, with the largest on top."""
    order = numpy.argsort(loads, kind="stable")
    widths = 0.5 + 5 * loads[order] / loads.max(initial=0)
    canvas.draw_scaled(canvas.parts(lines[order]), loads[order], "trips, both ways", widths)
    canvas.save(counted(len(loads), "loaded edge"))


def draw_matches(canvas: Canvas, matches: Table[MatchedFix], fixes: Sequence[Any]) -> None:
    """`fixes` has the coordinates of all rows that were given."""
    is_matched = ~numpy.isnan(matches["distance"])
    lines = canvas.parts(matches["line"][is_matched])
    canvas.draw_lines(lines, color=COLOURS[0], linewidth=2, label="matched route")
    points = numpy.reshape(fixes, (-1, 2))[matches["seq"] - 1]
    canvas.draw_marks(points[is_matched], ".", color=COLOURS[1], markersize=2.5, label="fix")
    missed = points[~is_matched & numpy.isfinite(points).all(axis=1)]
    canvas.draw_marks(missed, "x", color="black", markersize=4, label="not matched")
    canvas.save(f"Matched fixes: {is_matched.sum():,} of {len(matches):,}")


def _draw_places(canvas: Canvas, places: Sequence[Any]) -> None:
    finite = [place for place in places if numpy.isfinite(place).all()]
    canvas.draw_marks(finite, "+", color="black", label="place as given")
