"""Puts places on the nearest open edges."""

from collections.abc import Container

from cython import address, bint, cast, declare, double, nogil, pointer, sizeof
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.pg_contraction.engine.geometry.curve import index_on_curve
from cython.cimports.pg_contraction.engine.geometry.metric import (
    distance,
    foot_on,
    is_usable,
    step,
)
from cython.cimports.pg_contraction.engine.geometry.records import XY, Place, Snap
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, TreeSearch
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    BATCH_ROWS,
    NONE,
    Buffer,
    Column,
    Job,
    Kernel,
    Rows,
    View,
    int32,
    int64,
    sort_ids,
)

from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.errors import InputError
from pg_contraction.rows import Snapped

# In metres. From here on, a great circle says more than the place's own frame.
FAR = declare(double, 50_000)
FEW = declare(int32, 200)


class NearestEdge(TreeSearch):
    """Searches for the nearest open edge.

    A tie goes to the lower id. Of two opposites, the tree has just the lower.
    """

    def __init__(self, road: RoadGraph, tree: SegmentTree, job: Job) -> None:
        TreeSearch.__init__(self, tree, job)
        self.road = road
        self.segment.line = NONE

    def find(self, at: XY, max_distance: double, snap: pointer[Snap]) -> bint:
        self.limit, self.segment.line = max_distance * max_distance, NONE
        self.run(at)
        if self.segment.line == NONE:
            return False
        edge, start, along = self.segment.line, self.segment.start, self.foot.along
        snap.edge, snap.fraction = edge, self.tree.lines.fraction_at(edge, start, along)
        snap.distance, side = sqrt(self.limit), self.side()
        snap.at = self.tree.lines.spot_on(start, along).at
        if snap.distance > FAR and self.tree.lines.is_geographic:
            snap.distance = distance(at, snap.at, is_geographic=True)
        if self.road.opposite(edge) != NONE and self.road.cost(2 * edge) == INFINITY:
            snap.edge, snap.fraction, side = self.road.opposite(edge), 1 - snap.fraction, -side
        snap.side = ord("l") if side > 0 else ord("r") if side < 0 else ord("b")
        self.job.tick(self.tree.lines.bounds[edge + 1] - self.tree.lines.bounds[edge])
        return True

    def meet(self, index: int64) -> int32:
        segment = self.tree.segments[index]
        ends = self.tree.lines.points + segment.start
        foot = foot_on(address(self.frame), ends[0], ends[1])
        wins_a_tie: bint = self.segment.line == NONE or segment.start < self.segment.start
        if foot.squared < self.limit or (foot.squared == self.limit and wins_a_tie):
            way = 2 * segment.line
            if min(self.road.cost(way), self.road.cost(self.road.back(way))) < INFINITY:
                self.segment.start, self.segment.line = segment.start, segment.line
                self.foot.along, self.foot.side, self.limit = foot.along, foot.side, foot.squared
        return 0

    def side(self) -> double:
        """Returns on which side of the found edge the place lies.

        A place that is nearest to a corner is on its outside. One segment cannot tell that.
        """
        corner: int64 = self.segment.start + (1 if self.foot.along == 1 else 0)
        bounds = self.tree.lines.bounds + self.segment.line
        if 0 < self.foot.along < 1 or not bounds[0] < corner < bounds[1] - 1 or self.limit == 0:
            return self.foot.side
        point = self.tree.lines.points + corner
        before = step(point[-1], point[0], self.frame.half_turn)
        after = step(point[0], point[1], self.frame.half_turn)
        outside: double = before.y * after.x - before.x * after.y
        return self.foot.side if outside == 0 else outside


class Snaps(Kernel):
    """Snaps a list of places.

    `memory` has a Snap for each place. There are none if one has a foreign SRID. `srids` count as
    the lines' own. A place is *moved* if it passes over a far nearer island.
    """

    def __init__(
        self,
        road: RoadGraph,
        mainland: SegmentTree,
        islands: SegmentTree,
        places: object,
        srids: Container[float],
        max_distance: double,
        job: Job,
    ) -> None:
        Kernel.__init__(self, job)
        given = View(places, sizeof(Place))
        job.check_count(given.count, b"places")
        self.mainland = NearestEdge(road, mainland, job)
        self.islands = NearestEdge(road, islands, job)
        self.road, self.count, self.max_distance = road, given.count, max_distance
        # A share of infinity would put every place on its nearest island.
        self.scale = max_distance if max_distance < INFINITY else MAX_DISTANCE
        self.missed_count, self.moved_count, self.furthest_move = 0, 0, 0.0
        self.first_missed = self.first_foreign = self.most_moved = NONE
        self.memory = Buffer(job, given.count * sizeof(Snap))
        self.snaps = cast(pointer[Snap], self.memory.data)
        order = self.int32s(self.count)
        count = self.list_places(cast(pointer[Place], given.data), srids, order)
        with nogil:
            for index in range(count):
                row = order[index]
                if not self.snap(row, cast(pointer[Place], given.data)[row].at):
                    if self.missed_count == 0 or row < self.first_missed:
                        self.first_missed = row
                    self.missed_count += 1
                job.tick(1)

    def snap(self, row: int64, at: XY) -> bint:
        snap, island = self.snaps + row, declare(Snap)
        snap.edge, snap.side = NONE, ord("b")
        if not is_usable(at, self.mainland.tree.lines.is_geographic):
            return False
        if not self.mainland.find(at, self.max_distance, snap):
            return self.islands.find(at, self.max_distance, snap)
        if self.islands.tree.counts[0] == 0:
            return True
        # An island matters only if the place lies on it, or if it is much nearer.
        radius: double = max(min(snap.distance, self.scale / 1000), snap.distance - self.scale / 10)
        if radius == 0 or not self.islands.find(at, radius, address(island)):
            return True
        further: double = snap.distance - island.distance
        if further > 0 and island.distance <= self.scale / 1000:
            snap[0] = island
        elif further > self.scale / 10:
            if self.moved_count == 0 or further > self.furthest_move:
                self.most_moved, self.furthest_move = row, further
                self.passed_island = self.road.edge_ids[island.edge]
            self.moved_count += 1
        return True

    def distance_of(self, row: int64) -> float:
        """Returns how far a place has moved, or infinity if it has not snapped."""
        return self.snaps[row].distance if self.snaps[row].edge != NONE else INFINITY

    def list_places(
        self, places: pointer[Place], srids: Container[float], order: pointer[int32]
    ) -> int32:
        """Returns their number. Many go along the curve, so that each search is like the last."""
        count: int32 = 0
        tree = self.mainland.tree
        for row in range(self.count):
            if not places[row].srid < 0:
                srid = places[row].srid
                if srid != 0 and srid != tree.lines.srid and srid not in srids:
                    self.first_foreign = row
                    return 0
                order[count] = row
                count += 1
            self.job.tick(1)
        if count > FEW and tree.top > 0:
            keys, scratch, whole = (
                Buffer(self.job, 8 * cast(int64, count)),
                Buffer(self.job),
                tree.whole(),
            )
            for index in range(count):
                keys.int64s()[index] = index_on_curve(address(whole), places[order[index]].at) >> 8
                self.job.tick(2)
            sort_ids(keys.int64s(), order, count, scratch)
        return count


class SnapRows(Rows):
    """Gives rows of `Snapped` with two more columns, x and y, for where each place lies on its
    edge.
    """

    def __init__(self, found: Snaps, pids: object) -> None:
        Rows.__init__(self, found.job, Snapped)
        self.found, self.given_pids, self.next_row = found, View(pids, 8), 0
        if self.given_pids.count != found.count:
            raise InputError("The columns of the places differ in length")
        self.pids = self.columns["pid"]
        self.edges = self.columns["edge_id"]
        self.fractions = self.columns["fraction"]
        self.sides = self.columns["side"]
        self.distances = self.columns["distance"]
        self.xs = self.columns["x"] = Column(self.job, holds_floats=True)
        self.ys = self.columns["y"] = Column(self.job, holds_floats=True)

    def fill(self) -> bint:
        while self.next_row < self.found.count and self.pids.count < BATCH_ROWS:
            snap = self.found.snaps + self.next_row
            if snap.side != 0 and snap.edge != NONE:
                self.pids.put(self.given_pids.int64s()[self.next_row])
                self.edges.put(self.found.road.edge_ids[snap.edge])
                self.fractions.put_float(snap.fraction)
                self.sides.put(snap.side)
                self.distances.put_float(snap.distance)
                self.xs.put_float(snap.at.x)
                self.ys.put_float(snap.at.y)
            self.next_row += 1
            self.job.tick(1)
        return self.pids.count > 0
