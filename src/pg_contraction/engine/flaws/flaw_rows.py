"""The flaws that have been found, as rows: by kind, and the worst of each kind first."""

from cython import address, bint, declare, double, nogil, pointer, sizeof
from cython.cimports.libc.math import NAN
from cython.cimports.pg_contraction.engine.flaws.flaw_rows import BY_EDGE, BY_KIND
from cython.cimports.pg_contraction.engine.flaws.records import DUPLICATE, GAP, TORN, Found
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    BATCH_VALUES,
    Buffer,
    Column,
    Job,
    Rows,
    growing,
    int32,
    int64,
    sort_ids,
    sort_key,
)

from pg_contraction.rows import Flaw

ROW_BYTES = declare(double, 80)


class FlawRows(Rows):
    """Gives rows of `Flaw`.

    A search puts the edges of a flaw into `members`, and then calls `add`. `sort` comes last.
    """

    def __init__(self, road: RoadGraph, lines: Lines | None, job: Job) -> None:
        Rows.__init__(self, job, Flaw)
        self.road, self.lines, self.pen = road, lines, Pen(lines, self.columns["geom"])
        self.memory = growing(job, address(self.found), sizeof(Found))
        self.members, self.scratch = Column(job), Buffer(job)
        self.kinds = self.columns["flaw"]
        self.edges = self.columns["edges"]
        self.distances = self.columns["distance"]
        self.count = self.first_member = self.next_row = 0
        self.bytes_written = 0.0

    def add(self, kind: int32) -> pointer[Found]:
        """Adds a flaw. Its edges go by id, except that a gap has the dead end's own first."""
        self.job.check_count(self.count + 1, b"flaws")
        self.memory.hold(self.count + 1)
        if kind != GAP:
            self.members.sort_from(self.first_member, self.scratch)
        flaw = self.found + self.count
        flaw.first, flaw.count = self.first_member, self.members.count - self.first_member
        flaw.kind, flaw.distance = kind, NAN
        self.count, self.first_member = self.count + 1, self.members.count
        return flaw

    def add_across(self, kind: int32, distance: double, one: XY, other: XY) -> int32:
        """Adds a flaw that is drawn as a straight line."""
        flaw = self.add(kind)
        flaw.distance, flaw.across[0], flaw.across[1] = distance, one, other
        return 0

    def sort(self) -> None:
        self.order = self.int32s(self.count)
        keys = self.int64s(self.count)
        with nogil:
            for index in range(self.count):
                self.order[index] = index
            for key in range(BY_EDGE, BY_KIND + 1):
                for index in range(self.count):
                    keys[index] = self.key_of(self.found + self.order[index], key)
                    self.job.tick(1)
                sort_ids(keys, self.order, self.count, self.scratch)

    def key_of(self, flaw: pointer[Found], key: int32) -> int64:
        """Returns one of a flaw's keys for sorting.

        The narrowest gap is the worst, since it is surest not to be meant. Floats that are not
        negative sort as their bits do.
        """
        if key in (BY_EDGE, BY_KIND):
            return flaw.kind if key == BY_KIND else self.members.int64s()[flaw.first]
        bits = sort_key(flaw.distance)
        return bits if flaw.kind == GAP else -bits if flaw.kind == TORN else -flaw.count

    def fill(self) -> bint:
        while (
            self.next_row < self.count
            and self.kinds.count < BATCH_ROWS
            and self.edges.values.count < BATCH_VALUES
            and self.pen.page.used < BATCH_BYTES
        ):
            flaw = self.found + self.order[self.next_row]
            self.next_row += 1
            self.kinds.put(flaw.kind)
            self.distances.put_float(flaw.distance)
            for index in range(flaw.first, flaw.first + flaw.count):
                self.edges.values.put(self.road.edge_ids[self.members.int64s()[index]])
                self.job.tick(1)
            self.edges.end_list()
            if self.lines is not None:
                self.draw(flaw)
            self.pen.page.end_value()
        self.bytes_written += (
            ROW_BYTES * self.kinds.count + 8 * self.edges.values.count + self.pen.page.used
        )
        self.job.require(self.bytes_written)
        return self.kinds.count > 0

    def draw(self, flaw: pointer[Found]) -> int32:
        """Draws a flaw as a MULTILINESTRING, since a layer of a map should have just one type."""
        count: int64 = 1 if flaw.kind in (GAP, TORN, DUPLICATE) else flaw.count
        self.pen.begin_parts(count)
        spot = self.lines.coordinate(0)
        for index in range(flaw.first, flaw.first + count):
            self.pen.begin_part()
            if flaw.kind in (GAP, TORN):
                for end in range(2):
                    spot.at = flaw.across[end]
                    self.pen.add(spot)
            else:
                self.pen.follow(2 * self.members.int64s()[index], 0, 1)
            self.pen.end_part()
        return 0
