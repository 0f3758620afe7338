"""A map for --plot: a hierarchy's own lines in grey, and a result on top of them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.cli.formats.line_output import parts_of
from pg_contraction.cli.formats.output_file import OutputFile
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.errors import missing_package

Points = NDArray[numpy.float64]
SUFFIXES = (".png", ".svg", ".pdf")
NETWORK = "#c4c4c4"
# Okabe and Ito's colours, which most colour-blind readers can tell apart
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
LONGER_SIDE = 9.0  # in inches
BREAK = numpy.full((1, 2), math.nan)


def new_figure(**options: Any) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_package("matplotlib", "A picture", "plot") from None
    return Figure(**options)


class Canvas:
    """Collects what is drawn, and then shows it with a margin, or else the whole network."""

    def __init__(self, name: str, stored: StoredHierarchy) -> None:
        """Checks the file's name and the library before the work."""
        self._file = OutputFile(name, [], replace=True, option="--plot", suffixes=SUFFIXES)
        self.figure = new_figure(dpi=150, layout="constrained")
        self.axes = self.figure.subplots()
        self._is_geographic = stored.is_geographic
        self._points = numpy.frombuffer(stored.sections["line_points"]).reshape(-1, 2)
        self._bounds = numpy.frombuffer(stored.sections["line_bounds"], "int32")
        self._middle = _middle_longitude(self._points[:, 0]) if self._is_geographic else 0
        self._shown: list[Points] = []

    def parts(self, lines: Iterable[bytes]) -> list[Points]:
        """Returns the coordinates of each part of the engine's lines."""
        return [self._beside_the_middle(part) for line in lines for part in parts_of(line)]

    def draw_lines(self, parts: Sequence[Points], **style: Any) -> None:
        """Draws lines in one style, as a single path, which is far faster than one for each."""
        if parts:
            self._shown += parts
            joined = numpy.concatenate([piece for part in parts for piece in (part, BREAK)])
            self.axes.plot(*joined.T, solid_capstyle="round", **style)

    def draw_scaled(self, parts: Sequence[Points], values: Any, title: str, widths: Any) -> None:
        """Draws lines in the colours of their values, with a colour bar."""
        from matplotlib.collections import LineCollection

        if parts:
            self._shown += parts
            lines = LineCollection(parts, array=values, linewidths=widths, capstyle="round")
            lines.set(cmap="plasma_r", zorder=2, clim=(0, max(values) or 1))
            self.axes.add_collection(lines)
            self.figure.colorbar(lines, label=title, shrink=0.6)

    def draw_marks(self, points: Any, marker: str = "o", **style: Any) -> None:
        if len(points):
            self._shown.append(self._beside_the_middle(numpy.array(points, float)))
            self.axes.plot(*self._shown[-1].T, marker, zorder=3, **style)

    def save(self, title: str, *, shows_all: bool = False) -> None:
        import matplotlib

        network = self._beside_the_middle(self._points)
        shown = network if shows_all or not self._shown else numpy.concatenate(self._shown)
        self._set_view(shown, network)
        broken = numpy.insert(network, self._bounds[1:-1], math.nan, axis=0)
        if self._is_geographic:  # a line across the far side of the earth would cross the map
            broken[1:][numpy.abs(numpy.diff(broken[:, 0])) > 180] = math.nan
        self.axes.plot(*broken.T, color=NETWORK, linewidth=0.6, zorder=1, label="network")
        self.axes.set_title(title)
        self.figure.legend(loc="outside lower center", ncols=4, frameon=False)
        # Agg refuses a path of millions of points, unless it may draw it in chunks.
        with self._file.draft() as path, matplotlib.rc_context({"agg.path.chunksize": 20_000}):
            self.figure.savefig(path, bbox_inches="tight")

    def _set_view(self, shown: Points, network: Points) -> None:
        """Sets the limits, and an aspect in which a square on the ground is a square."""
        low, high = (shown.min(axis=0), shown.max(axis=0)) if len(shown) else numpy.zeros((2, 2))
        middle, squeeze = (low + high) / 2, 1.0
        if self._is_geographic:
            squeeze = max(math.cos(math.radians(middle[1])), 0.05)
        size = (high - low) * [squeeze, 1]
        longest = size.max() or (numpy.ptp(network, axis=0).max() / 10 if len(shown) else 0) or 1
        size = numpy.maximum(size, longest / 2) + longest / 8
        half = size / 2 / [squeeze, 1]
        (left, bottom), (right, top) = middle - half, middle + half
        self.axes.set(xlim=(left, right), ylim=(bottom, top), aspect=1 / squeeze)
        self.axes.ticklabel_format(useOffset=False, style="plain")
        self.axes.tick_params(labelsize=7, colors="#666666")
        self.figure.set_size_inches(*(LONGER_SIDE * size / size.max() + [0.8, 1]))

    def _beside_the_middle(self, points: Points) -> Points:
        """Moves longitudes by whole turns, so that a network across the date line stays whole."""
        moved = numpy.array(points[:, :2])
        if self._is_geographic:
            moved[:, 0] -= 360 * numpy.round((moved[:, 0] - self._middle) / 360)
        return moved


def _middle_longitude(longitudes: Points) -> float:
    """Returns 180 for a network that is narrower around the date line, and otherwise 0."""
    if len(longitudes) == 0:
        return 0
    return 180 if numpy.ptp(longitudes % 360) + 1 < numpy.ptp((longitudes + 180) % 360) else 0
