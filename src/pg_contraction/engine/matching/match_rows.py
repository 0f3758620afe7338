"""Matched traces as rows: each fix, with the way to it from the last one."""

from cython import NULL, bint, double, pointer
from cython.cimports.libc.math import NAN
from cython.cimports.pg_contraction.engine.geometry.pen import Pen
from cython.cimports.pg_contraction.engine.matching.matcher import Matches
from cython.cimports.pg_contraction.engine.matching.records import Placed
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_BYTES,
    BATCH_ROWS,
    NONE,
    Job,
    Rows,
    View,
    int32,
)

from pg_contraction.rows import MatchedFix


class MatchRows(Rows):
    """Gives rows of `MatchedFix`. One that is not matched has the piece 0."""

    def __init__(self, matches: Matches, trace_ids: object, seqs: object, job: Job) -> None:
        Rows.__init__(self, job, MatchedFix)
        self.matches, self.road = matches, matches.route.road
        self.given_ids, self.given_seqs = View(trace_ids, 8), View(seqs, 8)
        self.pen = Pen(matches.lines, self.columns["line"])
        self.trace_ids = self.columns["trace_id"]
        self.seqs = self.columns["seq"]
        self.pieces = self.columns["piece"]
        self.edge_ids = self.columns["edge_id"]
        self.fractions = self.columns["fraction"]
        self.distances = self.columns["distance"]
        self.costs = self.columns["cost"]
        self.edges = self.columns["edges"]
        self.next_row, self.last = 0, NULL

    def fill(self) -> bint:
        ids = self.given_ids.int64s()
        while (
            self.next_row < self.matches.count
            and self.seqs.count < BATCH_ROWS
            and self.pen.page.used < BATCH_BYTES
        ):
            row = self.next_row
            self.next_row += 1
            if row > 0 and ids[row] != ids[row - 1]:
                self.last = NULL
            self.trace_ids.put(ids[row])
            self.seqs.put(self.given_seqs.int64s()[row])
            if self.matches.placed[row].stretch == NONE:
                self.put_unmatched()
            else:
                self.put_matched(self.matches.placed + row)
            self.edges.end_list()
            self.job.tick(4)
        return self.seqs.count > 0

    def put_unmatched(self) -> int32:
        self.pieces.put(0)
        self.edge_ids.put(0)
        self.fractions.put_float(NAN)
        self.distances.put_float(NAN)
        self.costs.put_float(NAN)
        return self.pen.page.end_value()

    def put_matched(self, fix: pointer[Placed]) -> int32:
        """Writes a fix. The first of a piece has come from itself."""
        stretches = self.matches.route.stretches
        own = stretches + fix.stretch
        if self.last == NULL or stretches[self.last.stretch].piece != own.piece:
            self.last = fix
        cost: double = 0
        self.pen.begin()
        for index in range(self.last.stretch, fix.stretch + 1):
            stretch = stretches + index
            low: double = stretch.low / stretch.length if stretch.length > 0 else 0
            high: double = stretch.high / stretch.length if stretch.length > 0 else 1
            low = self.last.along if index == self.last.stretch else low
            high = fix.along if index == fix.stretch else high
            turn: int32 = NONE if index == self.last.stretch else stretch.turn
            cost += self.road.step_cost(stretch.way, max(high - low, 0.0), turn)
            if low < high:
                self.edges.values.put(self.road.edge_ids[stretch.way >> 1])
                self.pen.follow(stretch.way, low, high)
        if self.pen.count == 0:
            self.pen.follow(own.way, fix.along, fix.along)
        self.pen.end()
        self.pieces.put(own.piece)
        self.edge_ids.put(self.road.edge_ids[own.way >> 1])
        self.fractions.put_float(1 - fix.along if own.way & 1 else fix.along)
        self.distances.put_float(fix.distance)
        self.last = fix
        return self.costs.put_float(cost)
