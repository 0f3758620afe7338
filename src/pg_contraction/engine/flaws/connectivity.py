"""Which edges have a way from the main pieces of a network, and which have a way to them."""

from cython import bint, nogil, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.flaws.records import (
    CLOSED_EDGES_TOO,
    EITHER_DIRECTION,
    ISLAND,
    NO_WAY_IN,
    NO_WAY_OUT,
    OPEN_WAYS,
    SOUND,
)
from cython.cimports.pg_contraction.engine.geometry.islands import Pieces, is_open_street
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, int32, int64


def is_open(road: RoadGraph, edge: int32) -> bint:
    """Returns whether an edge's own row has an open way, whatever its opposite has."""
    return road.row_opens(2 * edge) or road.row_opens(2 * edge + 1)


class Flood(Kernel):
    """A breadth-first search away from some vertices (side OUT), or towards them (side IN)."""

    def __init__(self, road: RoadGraph, side: int32, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road, self.side, self.count = road, side, 0
        self.is_reached = self.flags(road.vertex_count)
        self.first_closed = self.int32s(road.vertex_count)
        self.queue = self.int32s(road.vertex_count)

    def add(self, vertex: int32, first_closed: int32) -> void:
        if not self.is_reached[vertex]:
            self.is_reached[vertex], self.first_closed[vertex] = True, first_closed
            self.queue[self.count] = vertex
            self.count += 1

    def spread(self, rule: int32) -> int32:
        """Goes on from all that has been reached, along the ways that a rule allows."""
        done: int64 = 0
        while done < self.count:
            vertex = self.queue[done]
            for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
                way, closed = self.road.ways[index], self.first_closed[vertex]
                if self.road.cost(way ^ self.side) < INFINITY or rule == EITHER_DIRECTION:
                    self.add(self.road.head(way), closed)
                elif rule == CLOSED_EDGES_TOO and not is_open_street(
                    self.road, self.road.street(way >> 1)
                ):
                    self.add(self.road.head(way), way >> 1 if closed == NONE else closed)
                self.job.tick(1)
            done += 1
        return 0


class Connectivity(Kernel):
    """Finds the main pieces under the costs of this moment, and floods from them and to them."""

    def __init__(self, road: RoadGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road, self.is_island = road, self.flags(road.edge_count)
        pieces = Pieces(road, job)
        pieces.mark_islands(self.is_island)
        self.is_mostly_islands, pieces = pieces.is_mostly_islands, None
        self.from_main, self.to_main = Flood(road, OUT, job), Flood(road, IN, job)
        with nogil:
            for way in range(2 * road.edge_count):
                if self.is_main(way >> 1):
                    self.from_main.add(road.tail(way), NONE)
                    self.to_main.add(road.tail(way), NONE)
                job.tick(1)
            self.from_main.spread(OPEN_WAYS)
            self.to_main.spread(OPEN_WAYS)

    def is_main(self, edge: int32) -> bint:
        return not self.is_island[edge] and is_open_street(self.road, self.road.street(edge))

    def kind_of(self, edge: int32) -> int32:
        """Returns an edge's kind of flaw. One that is closed has none."""
        if not (self.is_island[edge] and is_open(self.road, edge)):
            return SOUND
        # Both ends of a two-way edge are in one piece, so either of its ways will do.
        way: int32 = 2 * edge + (self.road.cost(2 * edge) == INFINITY)
        return self.kind_between(self.road.tail(way), self.road.head(way))

    def kind_between(self, entry: int32, exit: int32) -> int32:
        """Returns the kind of flaw of what is entered at one vertex, and left at another."""
        if self.from_main.is_reached[entry]:
            return SOUND if self.to_main.is_reached[exit] else NO_WAY_OUT
        return NO_WAY_IN if self.to_main.is_reached[exit] else ISLAND
