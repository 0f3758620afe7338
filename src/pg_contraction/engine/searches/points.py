"""Points on edges: which ways each lies on, found by its pid and by its edge."""

from cython import address, bint, cast, declare, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.geometry.records import Snap
from cython.cimports.pg_contraction.engine.graph.road_graph import REPEATED, RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    View,
    int32,
    int64,
    sort_ids,
    sort_key,
)
from cython.cimports.pg_contraction.engine.searches.records import Point

from pg_contraction.errors import InputError

BOTH = declare(int32, ord("b"))


class Points(Kernel):
    """Takes int64 pids, edge ids and sides (the codes of r, l and b), and float64 fractions.

    Where a row is a place, its record in `snaps` stands for the last three. That may have no bytes.
    """

    def __init__(
        self,
        road: RoadGraph,
        pids: object,
        edge_ids: object,
        fractions: object,
        sides: object,
        snaps: object,
        driving_side: int32,
        job: Job,
    ) -> None:
        Kernel.__init__(self, job)
        self.road = road
        pid_view, edge_view = View(pids, 8), View(edge_ids, 8)
        fraction_view, side_view = View(fractions, 8), View(sides, 8)
        snap_view, given = View(snaps, sizeof(Snap)), pid_view.count
        are_equal: bint = given == edge_view.count == fraction_view.count == side_view.count
        if not are_equal or snap_view.count not in (0, given):
            raise InputError("The columns of the points differ in length")
        job.check_count(given, b"points")
        self.allocate(address(self.points), given, sizeof(Point))
        self.pids, rows, scratch = self.int64s(given), self.int32s(given), Buffer(job)
        for row in range(given):
            self.pids[row], rows[row] = pid_view.int64s()[row], row
        sort_ids(self.pids, rows, given, scratch)
        self.count = 0
        side: int64 = 0
        for index in range(given):
            point, row, side_before = self.points + self.count, rows[index], side
            point.pid, snap = self.pids[index], cast(pointer[Snap], snap_view.data)
            if snap_view.count > 0 and snap[row].side != 0:
                point.named, point.fraction, side = (
                    snap[row].edge,
                    snap[row].fraction,
                    snap[row].side,
                )
                self.have_sides = True
            else:
                point.fraction, side = fraction_view.doubles()[row] + 0.0, side_view.int64s()[row]
                point.named = self.edge_of(point, edge_view.int64s()[row])
            self.read(point, side, driving_side)
            if self.count == 0 or point.pid != point[-1].pid:
                self.pids[self.count] = point.pid
                self.count += 1
            elif (
                point.named != point[-1].named
                or point.fraction != point[-1].fraction
                or side != side_before
            ):
                raise InputError(f"Point {point.pid} is given at two places")
            job.tick(8)
        self.sort_along_edges()

    def edge_of(self, point: pointer[Point], edge_id: int64) -> int32:
        if not 0 <= point.fraction <= 1:
            raise InputError(f"Point {point.pid} has the fraction {point.fraction}, outside 0 to 1")
        edge = self.road.find_edge(edge_id)
        if edge == NONE:
            raise InputError(
                f"Point {point.pid} lies on edge {edge_id}, which is not in the hierarchy"
            )
        if edge == REPEATED:
            raise InputError(
                f"Point {point.pid} lies on edge {edge_id}, but several edges have that id"
            )
        return edge

    def read(self, point: pointer[Point], side: int64, driving_side: int32) -> int32:
        point.edge, point.ways = NONE, 0
        if point.named == NONE:
            return 0
        point.edge = self.road.street(point.named)
        is_turned: bint = point.edge != point.named
        point.rest = 1 - point.fraction
        if is_turned:
            point.fraction, point.rest = point.rest, point.fraction
        if side != BOTH:
            self.have_sides = True
        for is_back in range(2):
            way = self.way_of(point, is_back)
            if self.road.tail(way) != NONE and self.road.cost(way) < INFINITY:
                point.ways |= 1 << is_back
        if point.ways == 3 and self.road.directed and side != BOTH and driving_side != BOTH:
            point.ways = 1 if (side == driving_side) != is_turned else 2
        return 0

    def sort_along_edges(self) -> int32:
        memory, scratch = Kernel(self.job), Buffer(self.job)
        keys = memory.int64s(self.count)
        self.by_edge, self.edges = self.int32s(self.count), self.int32s(self.count)
        for index in range(self.count):
            keys[index] = sort_key(self.points[index].fraction)
            self.by_edge[index] = index
        sort_ids(keys, self.by_edge, self.count, scratch)
        for index in range(self.count):
            keys[index] = self.points[self.by_edge[index]].edge
        sort_ids(keys, self.by_edge, self.count, scratch)
        for index in range(self.count):
            self.edges[index] = keys[index]
        return 0
