"""Makes edges and vertices of raw lines."""

from cython import address, bint, declare, double, nogil, sizeof
from cython.cimports.pg_contraction.engine.geometry.cutter import Cuts
from cython.cimports.pg_contraction.engine.geometry.equal_points import first_equals
from cython.cimports.pg_contraction.engine.geometry.junctions import (
    join,
    join_near,
    root_of,
)
from cython.cimports.pg_contraction.engine.geometry.line_list import LineList
from cython.cimports.pg_contraction.engine.geometry.lines import new_lines
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.geometry.records import XY, Cut
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    NONE,
    Buffer,
    Rows,
    Sections,
    View,
    copy,
    int32,
    int64,
)

from pg_contraction.errors import InputError
from pg_contraction.rows import LinkedEdge

ROW_BYTES = declare(double, 120)


class LinkedRows(Rows):
    """An edge runs from the cut `start` to a later one of the same `line`, whose own is `last`."""

    def __init__(
        self,
        given: LineList,
        ids: object,
        srid: int64,
        is_geographic: bint,
        tolerance: double,
        splits: bint,
    ) -> None:
        job = given.job
        Rows.__init__(self, job, LinkedEdge)
        self.given, self.given_ids, self.tolerance = given, View(ids, 8), tolerance
        if self.given_ids.count != given.row_count:
            raise InputError("The columns of the lines differ in length")
        job.begin("linking lines", 0)
        count: int64 = given.bounds[given.count]
        self.lines = new_lines(Sections(job, {}), given.count, count, srid, is_geographic)
        copy(self.lines.points, given.points, count * sizeof(XY), job)
        copy(self.lines.bounds, given.bounds, 4 * (given.count + 1), job)
        self.cuts = Cuts(self.lines, tolerance, splits, job)
        self.join_cuts()
        job.require(ROW_BYTES * (self.cuts.count - given.count) + sizeof(XY) * count)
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
        self.line = self.start = self.last = NONE
        self.edge_count = self.vertex_count = 0

    def join_cuts(self) -> int32:
        cuts, count, job = self.cuts.items, self.cuts.count, self.job
        self.junctions = first_equals(
            address(cuts.spot.at), count, sizeof(Cut), self.lines.is_geographic, job
        )
        if self.tolerance == 0:
            return 0
        parents = self.junctions.int32s()
        join_near(cuts, count, parents, self.tolerance, self.lines)
        # Rounding may have put a cut just beyond the tolerance of the end that it was made for.
        first_cuts = Buffer(job, 4 * self.lines.bounds[self.lines.count])
        for cut in range(count - 1, -1, -1):
            first_cuts.int32s()[cuts[cut].spot.segment] = cut
            job.tick(1)
        for cut in range(count):
            if cuts[cut].joins != NONE:
                join(parents, cut, first_cuts.int32s()[cuts[cut].joins])
            job.tick(1)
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

    def fill(self) -> bint:
        while self.ids.count < BATCH_ROWS and self.pen.page.used < BATCH_BYTES:
            if self.start == self.last:
                if self.line + 1 == self.lines.count:
                    break
                self.line += 1
                self.start = self.last = self.last + 1
                while (
                    self.last + 1 < self.cuts.count
                    and self.cuts.items[self.last + 1].spot.segment
                    < self.lines.bounds[self.line + 1]
                ):
                    self.last += 1
            end = self.start + 1
            while end < self.last and (
                self.is_sliver(self.start, end) or self.is_sliver(end, self.last)
            ):
                end += 1
                self.job.tick(1)
            self.put_edge(end)
            self.start = end
        return self.ids.count > 0

    def put_edge(self, end: int64) -> int32:
        row = self.given.rows[self.line]
        low, high, total = self.position(self.start), self.position(end), self.totals[row]
        self.edge_count += 1
        self.ids.put(self.edge_count)
        self.line_ids.put(self.given_ids.int64s()[row])
        self.sources.put(self.vertex(self.start))
        self.targets.put(self.vertex(end))
        self.from_fractions.put_float(low / total if total > 0 else 0)
        self.to_fractions.put_float(high / total if total > 0 else 1)
        self.lengths.put_float(high - low)
        self.pen.begin()
        self.pen.draw(self.cuts.items[self.start].spot, self.cuts.items[end].spot, False)
        return self.pen.end()

    def position(self, cut: int64) -> double:
        before, along = (
            self.positions + self.cuts.items[cut].spot.segment,
            self.cuts.items[cut].along,
        )
        return before[0] + along * (before[1] - before[0]) if along > 0 else before[0]

    def is_sliver(self, start: int64, end: int64) -> bint:
        """Several ends that meet a line at one junction cut it once."""
        parents = self.junctions.int32s()
        is_short: bint = self.position(end) - self.position(start) <= 2 * self.tolerance
        return is_short and root_of(parents, start) == root_of(parents, end)

    def vertex(self, cut: int64) -> int32:
        number = self.vertices + root_of(self.junctions.int32s(), cut)
        if number[0] == 0:
            self.vertex_count += 1
            number[0] = self.vertex_count
        return number[0]
