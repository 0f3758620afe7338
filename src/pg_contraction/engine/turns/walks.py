"""Follows each restriction along the roads, and spells it in the symbols that the automaton reads.

A way's *symbol* is the first way with its edge id, so a restriction usually has one spelling. Where
one has a via vertex, its first id is *split* into a symbol for each vertex that its ways lead to.
Any restriction that names such an id is then spelled once for each walk that it can be.
"""

from cython import address, bint, pointer, void
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Column,
    Job,
    Kernel,
    View,
    find_id,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.turns.walks import NOWHERE, Misfits

from pg_contraction.engine.turns import Restrictions
from pg_contraction.errors import InputError


class Walks(Kernel):
    """Finds the walks along the edges that each restriction names.

    `spelled_bounds` cuts `spelled` into spellings, and `rows` has the restriction of each.
    """

    def __init__(self, road: RoadGraph, given: Restrictions, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road = road
        self.paths, self.bounds = View(given.paths, 8), View(given.bounds, 8)
        self.costs = View(given.costs, 8)
        count = self.costs.count
        if self.bounds.count != count + 1 or self.bounds.int64s()[count] != self.paths.count:
            raise ValueError("the bounds do not fit the restrictions")
        job.check_count(self.paths.count, b"edges in restrictions")
        longest: int64 = 0
        for row in range(count):
            longest = max(longest, self.check(row))
        self.ways, self.cursors = self.int32s(longest), self.int32s(longest)
        self.read_vias(View(given.via_rows, 8), View(given.via_ids, 8))
        self.assign_symbols()
        self.spelled, self.spelled_bounds, self.rows = Column(job), Column(job), Column(job)
        self.spelled_bounds.put(0)
        for row in range(count):
            self.spell(row)

    def check(self, row: int64) -> int32:
        """Returns the restriction's length."""
        length = self.bounds.int64s()[row + 1] - self.bounds.int64s()[row]
        if length < 2:
            raise InputError(
                "A restriction needs two or more edges", detail=f"Row {row + 1} has {length}."
            )
        if not self.costs.doubles()[row] >= 0:
            raise InputError(
                "A restriction's cost must not be negative or NaN",
                detail=f"Row {row + 1} has {self.costs.doubles()[row]}.",
                hint="Infinity forbids a turn.",
            )
        self.job.tick(1)
        return length

    def read_vias(self, rows: View, ids: View) -> int32:
        self.vias = self.filled_int32s(self.costs.count, NONE)
        self.is_split = self.own(self.road.edge_count).data
        for index in range(min(rows.count, ids.count)):
            row = rows.int64s()[index]
            if not 0 <= row < self.costs.count:
                raise ValueError("a via vertex has no restriction")
            vertex = find_id(self.road.ids, self.road.vertex_count, ids.int64s()[index])
            self.vias[row] = NOWHERE if vertex == NONE else vertex
            edge = first_edge(self.road, self.paths.int64s()[self.bounds.int64s()[row]])
            if edge != NONE:
                self.is_split[edge] = True
            self.job.tick(8)
        return 0

    def assign_symbols(self) -> int32:
        self.symbols = self.int32s(2 * self.road.edge_count)
        memory = Kernel(self.job)
        last_into = memory.filled_int32s(self.road.vertex_count, NONE)
        first: int32 = 0
        for way in range(2 * self.road.edge_count):
            if self.road.edge_ids[way >> 1] != self.road.edge_ids[first >> 1]:
                first = way
            self.symbols[way], head = first, self.road.head(way)
            if self.is_split[first >> 1] and head != NONE:
                if last_into[head] < first:
                    last_into[head] = way
                self.symbols[way] = last_into[head]
            self.job.tick(1)
        return 0

    def spell(self, row: int64) -> int32:
        begin, end = self.bounds.int64s()[row], self.bounds.int64s()[row + 1]
        needs_all: bint = False
        is_closed: bint = False
        for index in range(begin, end):
            edge = first_edge(self.road, self.paths.int64s()[index])
            self.job.tick(8)
            if edge == NONE:
                note(address(self.unknown), row, index)
                return 0
            needs_all = needs_all or self.is_split[edge]
            is_closed = is_closed or self.road.tail(2 * edge) == NONE
        first_id, is_found = self.paths.int64s()[begin], 0
        way: int64 = 2 * first_edge(self.road, first_id)
        while way < 2 * self.road.edge_count and self.road.edge_ids[way >> 1] == first_id:
            is_via: bint = self.vias[row] == NONE or self.vias[row] == self.road.head(way)
            if is_via and self.is_step(way, first_id) and self.follow(row, way, needs_all):
                is_found = 1
                if not needs_all:
                    break
            way += 1
        # Where a closed edge leads is not known, so that is no fault of the restriction's.
        if not is_found and not is_closed:
            note(address(self.apart), row, begin)
        return 0

    def follow(self, row: int64, first: int32, needs_all: bint) -> bint:
        """Searches depth first for one of a restriction's walks from a way on, or for all."""
        path = self.paths.int64s() + self.bounds.int64s()[row]
        length = self.bounds.int64s()[row + 1] - self.bounds.int64s()[row]
        self.ways[0], self.cursors[1] = first, self.road.way_bounds[self.road.head(first)]
        depth: int64 = 1
        is_found: bint = False
        while depth > 0 and (needs_all or not is_found):
            self.job.tick(1)
            if (
                self.cursors[depth]
                == self.road.way_bounds[self.road.head(self.ways[depth - 1]) + 1]
            ):
                depth -= 1
                continue
            way = self.road.ways[self.cursors[depth]]
            self.cursors[depth] += 1
            if not self.is_step(way, path[depth]):
                continue
            self.ways[depth] = way
            if depth + 1 == length:
                self.put_walk(row, length)
                is_found = True
            else:
                depth += 1
                self.cursors[depth] = self.road.way_bounds[self.road.head(way)]
        return is_found

    def is_step(self, way: int32, edge_id: int64) -> bint:
        """Returns whether a way continues a walk.

        Both ways of a loop have one symbol, so the first stands for both.
        """
        is_second: bint = way & 1 and self.road.tail(way) == self.road.head(way)
        return self.road.edge_ids[way >> 1] == edge_id and self.road.exists(way) and not is_second

    def put_walk(self, row: int64, length: int64) -> int32:
        for index in range(length):
            self.spelled.put(self.symbols[self.ways[index]])
        self.job.check_count(self.spelled.count, b"edges in restrictions")
        self.spelled_bounds.put(self.spelled.count)
        return self.rows.put(row)


def first_edge(road: RoadGraph, edge_id: int64) -> int32:
    return find_id(road.edge_ids, road.edge_count, edge_id)


def note(misfits: pointer[Misfits], row: int64, index: int64) -> void:
    if misfits.count == 0:
        misfits.row, misfits.index = row, index
    misfits.count += 1
