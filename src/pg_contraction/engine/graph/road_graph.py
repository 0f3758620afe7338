"""The input as it is stored, and the moves that a route can make on it.

Vertices and edges are numbered by ascending id. A *way* is an edge in one direction: 2 * edge runs
from its source, and 2 * edge + 1 back. A *node* is what a search visits. Without turn rules it is a
vertex. With them it is a *state*: first come the ways, for having just taken one, and then the
prefixes, for being part of the way through a longer restriction. A *turn* joins two states.

Two edges may be *opposites*: one street, of which each is one direction. Their odd ways are unused.
"""

from cython import address, bint, sizeof
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import REPEATED, Move
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Job,
    Kernel,
    Sections,
    find_id,
    first_at_least,
    growing,
    int32,
    int64,
)

from pg_contraction.errors import InputError


class RoadGraph:
    def __init__(self, sections: Sections, directed: bint) -> None:
        self.sections = sections
        self.directed = directed
        self.vertex_count = sections.bind("ids", address(self.ids), 8)
        self.edge_count = sections.bind("edge_ids", address(self.edge_ids), 8)
        sections.bind("edge_ends", address(self.ends), 4)
        sections.bind("edge_costs", address(self.costs), 8)
        sections.bind("measures", address(self.measures), 8)
        sections.bind("back_measures", address(self.back_measures), 8)
        sections.bind("opposites", address(self.opposites), 4)
        sections.bind("way_bounds", address(self.way_bounds), 4)
        sections.bind("ways", address(self.ways), 4)
        self.prefix_count = sections.bind("prefix_ways", address(self.prefix_ways), 4)
        self.has_turns = sections.bind("turn_bounds", address(self.turn_bounds), 4) > 0
        self.turn_count = sections.bind("turn_heads", address(self.turn_heads), 4)
        sections.bind("turn_costs", address(self.turn_costs), 8)
        states = 2 * self.edge_count + self.prefix_count
        self.node_count = states if self.has_turns else self.vertex_count

    def find_edge(self, edge_id: int64) -> int32:
        """Returns the edge with an id, NONE for an unknown id, and REPEATED for one that several
        edges have.
        """
        edge = find_id(self.edge_ids, self.edge_count, edge_id)
        if edge != NONE and edge + 1 < self.edge_count and self.edge_ids[edge + 1] == edge_id:
            return REPEATED
        return edge

    def require_edge(self, edge_id: int64) -> int32:
        edge = self.find_edge(edge_id)
        if edge == NONE:
            raise InputError(
                f"Edge {edge_id} is not in the hierarchy", hint="A new edge needs a refresh."
            )
        if edge == REPEATED:
            raise InputError(f"Several edges of the hierarchy have the id {edge_id}")
        return edge

    def turn(self, state: int32, way: int32) -> int32:
        """Returns the turn from a state onto a way, or NONE. A state's turns are ordered by way."""
        begin: int64 = self.turn_bounds[state]
        end: int64 = self.turn_bounds[state + 1]
        while begin < end:
            middle = (begin + end) >> 1
            found = self.last_way(self.turn_heads[middle])
            if found == way:
                return middle
            if found < way:
                begin = middle + 1
            else:
                end = middle
        return NONE


class Moves(Kernel):
    """A list that each method fills anew. A move along a closed way has an infinite cost."""

    def __init__(self, road: RoadGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road = road
        self.memory = growing(job, address(self.items), sizeof(Move))
        self.count = 0

    def around(self, side: int32, node: int32) -> int32:
        """Lists the moves out of a node, or into it."""
        self.count = 0
        if not self.road.has_turns:
            for index in range(self.road.way_bounds[node], self.road.way_bounds[node + 1]):
                way = self.road.ways[index]
                self.add(self.road.head(way), way ^ side, NONE)
        elif side == OUT:
            for turn in range(self.road.turn_bounds[node], self.road.turn_bounds[node + 1]):
                state = self.road.turn_heads[turn]
                self.add(state, self.road.last_way(state), turn)
        else:
            self.onto(self.road.last_way(node))
            count, self.count = self.count, 0
            for index in range(count):
                self.items[self.count] = self.items[index]
                self.count += self.road.turn_heads[self.items[index].turn] == node
        return 0

    def at_vertex(self, side: int32, vertex: int32) -> int32:
        """Lists the nodes at which a route from a vertex starts, or one to it ends."""
        self.count = 0
        if not self.road.has_turns:
            return self.add(vertex, NONE, NONE)
        for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
            way = self.road.ways[index] ^ side
            self.add(way, way if side == OUT else NONE, NONE)
            if side == IN:
                prefix = first_at_least(self.road.prefix_ways, 0, self.road.prefix_count, way)
                while prefix < self.road.prefix_count and self.road.prefix_ways[prefix] == way:
                    self.add(2 * self.road.edge_count + prefix, NONE, NONE)
                    prefix += 1
        return 0

    def onto(self, way: int32) -> int32:
        """Lists the moves along a way, each with the node that it comes from."""
        self.count = 0
        if self.road.tail(way) == NONE:
            return 0
        self.at_vertex(IN, self.road.tail(way))
        count, self.count = self.count, 0
        for index in range(count):
            node = self.items[index].node
            turn = self.road.turn(node, way) if self.road.has_turns else NONE
            if turn != NONE or not self.road.has_turns:
                self.add(node, way, turn)
        return 0

    def add(self, node: int32, way: int32, turn: int32) -> int32:
        self.memory.hold(self.count + 1)
        move = self.items + self.count
        move.node, move.way, move.turn = node, way, turn
        move.cost = self.road.step_cost(way, 1, turn)
        self.count += 1
        return self.job.tick(1)
