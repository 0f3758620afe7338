"""Compares some edges as they are now with a hierarchy's, and says whether new costs will do."""

from cython import NULL, bint, double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.graph.road_graph import REPEATED, RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Column, Kernel, View, int32, int64
from cython.cimports.pg_contraction.engine.stored.differences import GONE, PRESENT, UNSEEN

from pg_contraction.engine.stored.options import Options


class Comparison(Kernel):
    """Finds the update that gives a hierarchy some new rows.

    `options` goes with `rows`, which keeps its closed edges. Edges that are gone get closed.
    """

    def __init__(self, road: RoadGraph, rows: Graph, options: Options) -> None:
        Kernel.__init__(self, rows.job)
        self.road, self.rows = road, rows
        self.measures = None if options.measures is None else View(options.measures, 8)
        reverse = options.reverse_measures
        self.reverse_measures = None if reverse is None else View(reverse, 8)
        self.given_lines = options.geometry.lines if options.geometry else None
        self.lines = Lines(road.sections) if "line_points" in road.sections.arrays else None
        self.pairs_edges, turning = options.pairs_edges, options.turn_costs
        self.minds_dead_ends = road.has_turns and turning.in_dead_ends != turning.u_turn_cost
        self.marks = self.flags(road.edge_count)
        self.ids, self.costs = Column(self.job), Column(self.job, holds_floats=True)
        self.reverse_costs = Column(self.job, holds_floats=True)

    def run(self, asked_ids: object) -> bool:
        """Compares the rows with the stored edges.

        `asked_ids` were looked for. If it returns true, the three columns are an update.
        """
        asked = View(asked_ids, 8)
        for row in range(self.rows.row_count):
            if not self.take_row(row):
                return False
        gone = Column(self.job)
        for index in range(asked.count):
            edge = self.road.find_edge(asked.int64s()[index])
            self.job.tick(4)
            if edge == REPEATED:
                return False
            if edge != NONE and self.marks[edge] == UNSEEN:
                self.marks[edge] = GONE
                gone.put(edge)
        # Only now, since whether one leaves a dead end depends on all that go
        for index in range(gone.count):  # noqa: SIM110 (a generator would not be compiled)
            if not self.take_absence(gone.int64s()[index]):
                return False
        return True

    def take_row(self, row: int64) -> bint:
        given = self.rows.edges + row
        edge = self.road.find_edge(given.id)
        self.job.tick(8)
        if edge < 0 or self.marks[edge] == PRESENT or self.road.tail(2 * edge) == NONE:
            return False
        self.marks[edge] = PRESENT
        return (
            self.road.ids[self.road.tail(2 * edge)] == self.rows.ids[given.source]
            and self.road.ids[self.road.head(2 * edge)] == self.rows.ids[given.target]
            and self.has_measures(edge, row)
            and self.has_line(edge, row)
            and self.take_costs(edge, given.cost, given.reverse_cost)
        )

    def take_absence(self, edge: int32) -> bint:
        """Closes an edge that the rows lack, if an update can.

        A closed street would still keep its vertices from being dead ends.
        """
        if self.road.tail(2 * edge) == NONE:
            return True
        for way in range(2 * edge, 2 * edge + 2 if self.minds_dead_ends else 0):
            if self.count_streets(way, are_parallel=False, are_open=True) < 2:
                return False
        if not self.road.directed and self.road.opposite(edge) != NONE:
            return False  # its partner would keep it open
        # Its partner, if it has one, may now pair with another.
        is_alone: bint = (
            not self.pairs_edges
            or self.count_streets(2 * edge, are_parallel=True, are_open=False) == 0
        )
        return is_alone and self.take_costs(edge, -1, -1)

    def take_costs(self, edge: int32, cost: double, reverse_cost: double) -> bint:
        was_two_way: bint = self.road.row_opens(2 * edge + 1)
        is_two_way: bint = 0 <= reverse_cost < INFINITY
        if cost == self.road.costs[2 * edge] and reverse_cost == self.road.costs[2 * edge + 1]:
            return True
        # Which one-way rows between two vertices pair depends on their costs.
        may_pair: bint = self.pairs_edges and not (was_two_way and is_two_way)
        if may_pair and self.count_streets(2 * edge, are_parallel=True, are_open=False) > 0:
            return False
        if is_two_way and self.road.opposite(edge) != NONE:
            return False
        self.ids.put(self.road.edge_ids[edge])
        self.costs.put_float(cost)
        self.reverse_costs.put_float(reverse_cost)
        return True

    def has_measures(self, edge: int32, row: int64) -> bint:
        if self.measures is None or self.road.measures == NULL:
            return self.measures is None and self.road.measures == NULL
        there = back = self.measures.doubles()[row]
        if self.reverse_measures is not None and not self.reverse_measures.doubles()[row] < 0:
            back = self.reverse_measures.doubles()[row]
        return there == self.road.measure(2 * edge) and back == self.road.measure(2 * edge + 1)

    def has_line(self, edge: int32, row: int64) -> bint:
        """Returns whether an edge has a row's line.

        One that is backward will do where its neighbours would have it turned round.
        """
        if self.given_lines is None or self.lines is None:
            return self.given_lines is None and self.lines is None
        given = self.given_lines.points + self.given_lines.bounds[row]
        stored = self.lines.points + self.lines.bounds[edge]
        count = self.lines.bounds[edge + 1] - self.lines.bounds[edge]
        if count != self.given_lines.bounds[row + 1] - self.given_lines.bounds[row]:
            return False
        is_same: bint = self.given_lines.srid == self.lines.srid
        is_mirror: bint = is_same
        for index in range(count):
            is_same = is_same and are_equal(given[index], stored[index])
            is_mirror = is_mirror and are_equal(given[index], stored[count - 1 - index])
        self.job.tick(count)
        if is_same or not is_mirror or are_equal(stored[0], stored[count - 1]):
            return is_same
        for way in range(2 * edge, 2 * edge + 2):
            if self.count_streets(way, are_parallel=False, are_open=True) > self.count_streets(
                way, are_parallel=True, are_open=True
            ):
                return True
        return False

    def count_streets(self, way: int32, are_parallel: bint, are_open: bint) -> int32:
        """Counts the other streets that leave where a way does, up to two.

        It may count just those that lead where the way does, or just the open ones that stay.
        """
        vertex, own = self.road.tail(way), self.road.street(way >> 1)
        first: int32 = NONE
        for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
            other = self.road.ways[index]
            street = self.road.street(other >> 1)
            self.job.tick(1)
            if street in (own, first) or (
                are_parallel and self.road.head(other) != self.road.head(way)
            ):
                continue
            is_open: bint = min(self.road.cost(other), self.road.cost(other ^ 1)) < INFINITY
            if not are_open or (is_open and self.marks[other >> 1] != GONE):
                if first != NONE:
                    return 2
                first = street
        return first != NONE
