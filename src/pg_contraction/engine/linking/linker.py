"""Finds the junctions of raw lines, and gives the edges between them as rows."""

from typing import Any

from cython import NULL, bint, declare, double, nogil, sizeof
from cython.cimports.libc.math import INFINITY, fmax, fmin
from cython.cimports.pg_contraction.engine.geometry.line_list import LineList
from cython.cimports.pg_contraction.engine.geometry.lines import height_on
from cython.cimports.pg_contraction.engine.geometry.metric import distance
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.geometry.segment_tree import add_tree
from cython.cimports.pg_contraction.engine.linking.crossings import Crossings
from cython.cimports.pg_contraction.engine.linking.cuts import Cuts
from cython.cimports.pg_contraction.engine.linking.junctions import (
    cut_at_shared_coordinates,
    join_ends,
)
from cython.cimports.pg_contraction.engine.linking.near_lines import NearLines
from cython.cimports.pg_contraction.engine.linking.selection import Selection
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    Kernel,
    Rows,
    View,
    int32,
    int64,
)

from pg_contraction.errors import InputError
from pg_contraction.rows import LinkedEdge
from pg_contraction.shared.notices import FLOOR_HEIGHT, Heights

ROW_BYTES = declare(double, 120)


class LinkedRows(Rows):
    """Gives rows of `LinkedEdge`. `levels` has an int64 for each row, or is None."""

    def __init__(self, geometry: Any, ids: object, rules: Any, levels: object) -> None:
        given: LineList = geometry.lines
        job = given.job
        Rows.__init__(self, job, LinkedEdge)
        self.given, self.given_ids = given, View(ids, 8)
        if self.given_ids.count != given.row_count:
            raise InputError("The columns of the lines differ in length")
        job.begin("linking lines", 0)
        self.lines = given.as_lines(geometry.srid, geometry.is_geographic)
        if given.keeps_z and given.has_z:
            self.lines.heights = given.heights
        self.cuts = Cuts(self.lines, rules.tolerance, rules.z_tolerance, job)
        if levels is not None:
            self.take_levels(View(levels, 8))
        join_ends(self.cuts)
        if rules.split or rules.crossings:
            self.split(rules.crossings)
        self.selection = Selection(self.cuts)
        count: int64 = given.bounds[given.count]
        job.require(ROW_BYTES * (self.selection.count - given.count) + sizeof(XY) * count)
        self.vertices = self.int32s(self.cuts.count)
        self.positions, self.totals = self.doubles(count), self.doubles(given.row_count)
        with nogil:
            self.measure()
        self.pen = Pen(self.lines, self.columns["line"], unwraps=False)
        self.ids = self.columns["id"]
        self.line_ids = self.columns["line_id"]
        self.sources = self.columns["source"]
        self.targets = self.columns["target"]
        self.from_fractions = self.columns["from_fraction"]
        self.to_fractions = self.columns["to_fraction"]
        self.lengths = self.columns["length"]
        self.next_cut = self.edge_count = self.vertex_count = 0

    def take_levels(self, levels: View) -> int32:
        if levels.count != self.given.row_count:
            raise InputError("The columns of the lines differ in length")
        self.cuts.has_levels = True
        for line in range(self.lines.count):
            self.cuts.levels[line] = levels.int64s()[self.given.rows[line]]
            self.job.tick(1)
        return 0

    def split(self, at_crossings: bint) -> int32:
        cut_at_shared_coordinates(self.cuts)
        tree = add_tree(self.lines, "all", NULL, 0)
        near_lines, crossings = NearLines(tree, self.cuts), Crossings(tree, self.cuts)
        with nogil:
            near_lines.cut_all()
            if at_crossings:
                crossings.run()
        return 0

    def measure(self) -> int32:
        for line in range(self.lines.count):
            first, last = self.lines.bounds[line], self.lines.bounds[line + 1] - 1
            self.positions[first] = self.totals[self.given.rows[line]]
            for segment in range(first, last):
                self.positions[segment + 1] = self.positions[segment] + self.lines.length(segment)
                self.job.tick(2)
            self.totals[self.given.rows[line]] = self.positions[last]
        return 0

    def fused_heights(self) -> tuple[int, Heights] | None:
        """Returns how many vertices join heights that are a floor apart, and the first of them."""
        if self.given.keeps_z or not self.given.has_z:
            return None
        memory, items, kept = Kernel(self.job), self.cuts.items, self.selection.kept
        lows, highs = memory.doubles(self.cuts.count), memory.doubles(self.cuts.count)
        for cut in range(self.cuts.count):
            lows[cut], highs[cut] = INFINITY, -INFINITY
            self.job.tick(1)
        for index in range(self.selection.count):
            cut, root = kept[index], self.cuts.root(kept[index])
            z = height_on(self.given.heights, items[cut].spot.segment, items[cut].along)
            lows[root], highs[root] = fmin(lows[root], z), fmax(highs[root], z)
            self.job.tick(1)
        apart: double = FLOOR_HEIGHT
        count: int64 = 0
        for cut in range(self.cuts.count - 1, -1, -1):
            if highs[cut] - lows[cut] > apart:
                count, root = count + 1, cut
            self.job.tick(1)
        if count == 0:
            return None
        return count, Heights(items[root].spot.at.x, items[root].spot.at.y, lows[root], highs[root])

    def collapsed_lines(self) -> tuple[int, float, float] | None:
        """Returns how many lines are loops by the tolerance alone, and where the first starts.

        A line whose ends are much nearer than it is long was meant as a ring, and does not count.
        """
        items = self.cuts.items
        count: int64 = 0
        first: int64 = 0
        for start in range(self.cuts.end_count - 2 if self.cuts.tolerance > 0 else -1, -1, -2):
            if self.cuts.root(start) == self.cuts.root(start + 1):
                gap = distance(
                    items[start].spot.at, items[start + 1].spot.at, self.lines.is_geographic
                )
                if gap > 0 and 2 * gap > self.position(start + 1) - self.position(start):
                    count, first = count + 1, start
            self.job.tick(1)
        return (count, items[first].spot.at.x, items[first].spot.at.y) if count else None

    def fill(self) -> bint:
        while (
            self.next_cut < self.selection.count
            and self.ids.count < BATCH_ROWS
            and self.pen.page.used < BATCH_BYTES
        ):
            ends = self.selection.kept + self.next_cut
            self.put_edge(ends[0], ends[1])
            self.next_cut += 2 if ends[1] < self.cuts.end_count else 1
        return self.ids.count > 0

    def put_edge(self, start: int32, end: int32) -> int32:
        row = self.given.rows[self.cuts.items[start].line]
        low, high, total = self.position(start), self.position(end), self.totals[row]
        self.edge_count += 1
        self.ids.put(self.edge_count)
        self.line_ids.put(self.given_ids.int64s()[row])
        self.sources.put(self.vertex(start))
        self.targets.put(self.vertex(end))
        self.from_fractions.put_float(low / total if total > 0 else 0)
        self.to_fractions.put_float(high / total if total > 0 else 1)
        self.lengths.put_float(high - low)
        self.pen.begin()
        self.pen.draw(self.cuts.items[start].spot, self.cuts.items[end].spot, is_backward=False)
        return self.pen.end()

    def position(self, cut: int32) -> double:
        before, along = (
            self.positions + self.cuts.items[cut].spot.segment,
            self.cuts.items[cut].along,
        )
        return before[0] + along * (before[1] - before[0]) if along > 0 else before[0]

    def vertex(self, cut: int32) -> int32:
        number = self.vertices + self.cuts.root(cut)
        if number[0] == 0:
            self.vertex_count += 1
            number[0] = self.vertex_count
        return number[0]
