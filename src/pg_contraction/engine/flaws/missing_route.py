"""Finds out why no route joins two locations."""

from cython.cimports.pg_contraction.engine.flaws.connectivity import Connectivity, Flood
from cython.cimports.pg_contraction.engine.flaws.records import (
    CLOSED_EDGES_TOO,
    EITHER_DIRECTION,
    ISLAND,
    NO_WAY_IN,
    NO_WAY_OUT,
    OPEN_WAYS,
)
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, int32, int64
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.records import FIRST_POINT

from pg_contraction.shared import flaw_notices
from pg_contraction.shared.notices import Cause, NoticeReceiver


class MissingRoute(Kernel):
    """Drops one kind of obstacle after another, until the start leads to the end."""

    def __init__(self, locator: Locator, start: int64, end: int64) -> None:
        Kernel.__init__(self, locator.job)
        self.locator, self.road = locator, locator.road
        self.locations[OUT] = locator.location_of(start)
        self.locations[IN] = locator.location_of(end)
        if NONE in (self.locations[OUT], self.locations[IN]):
            raise ValueError("a route between unknown ids has no cause")

    def cause(self, receiver: NoticeReceiver) -> Cause:
        flood, end = Flood(self.road, OUT, self.job), self.gate(self.locations[IN], IN)
        flood.add(self.gate(self.locations[OUT], OUT), NONE)
        flood.spread(OPEN_WAYS)
        direct = self.locator.along_one_edge(self.locations[OUT], self.locations[IN])
        if flood.is_reached[end] or direct.way != NONE:
            return flaw_notices.TURN_RULES
        flood.spread(CLOSED_EDGES_TOO)
        if flood.is_reached[end]:
            return flaw_notices.closures(
                receiver.name_of(self.road.edge_ids[flood.first_closed[end]])
            )
        connectivity, clauses = Connectivity(self.road, self.job), []
        for side, lack in (OUT, NO_WAY_OUT), (IN, NO_WAY_IN):
            kind = self.kind_at(connectivity, self.locations[side])
            if kind in (ISLAND, lack):
                where = self.name_of(self.locations[side], receiver)
                clauses.append(flaw_notices.cut_off(where, side == OUT, kind == ISLAND))
        if clauses:
            return flaw_notices.ends_cut_off(clauses)
        flood.spread(EITHER_DIRECTION)
        return flaw_notices.ONE_WAYS if flood.is_reached[end] else flaw_notices.SEPARATE_PIECES

    def gate(self, location: int32, side: int32) -> int32:
        """Returns a vertex by which routes leave a location (side OUT), or come to it (side IN).

        If a point has two, each leads to the other along its street.
        """
        if location > NONE:
            return location
        point = self.locator.points.points + (FIRST_POINT - location)
        way = self.locator.points.way_of(point, point.ways & 1 == 0)
        return self.road.head(way ^ side)

    def kind_at(self, connectivity: Connectivity, location: int32) -> int32:
        return connectivity.kind_between(self.gate(location, IN), self.gate(location, OUT))

    def name_of(self, location: int32, receiver: NoticeReceiver) -> str:
        if location > NONE:
            return f"at vertex {receiver.name_of_vertex(self.road.ids[location])}"
        point = self.locator.points.points + (FIRST_POINT - location)
        return f"on edge {receiver.name_of(self.road.edge_ids[point.named])}"
