"""Finds all differences between a hierarchy's roads and those that its input gives now.

Ids may repeat, in any order. So edges that are equal in all are paired first, by a hash, and only
those that are left are paired by id.
"""

from typing import Any

from cython import address, cast, declare, double, nogil
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    Sections,
    int32,
    int64,
    scramble,
    sort_ids,
    uint64,
)
from cython.cimports.pg_contraction.engine.stored.verification import COSTS, ENDS, LINE, MEASURES

MISSING, EXTRA, TURNS = "missing edges", "extra edges", "other restrictions"
ASPECTS = "other ends", "other costs", "other measures", "other lines"


def mixed(key: uint64, value: double) -> uint64:
    bits = declare(uint64)
    memcpy(address(bits), address(value), 8)
    return scramble(scramble(key + 1) ^ bits)


class Side(Kernel):
    """One of the two road graphs, with its edges sorted by their hashes."""

    def __init__(self, sections: Sections, directed: bool) -> None:
        Kernel.__init__(self, sections.job)
        self.road = RoadGraph(sections, directed)
        self.lines = Lines(sections) if "line_points" in sections.arrays else None
        count, scratch = self.road.edge_count, Buffer(self.job)
        self.partners = self.filled_int32s(count, NONE)
        self.keys, self.edges = self.int64s(count), self.int32s(count)
        for edge in range(count):
            key: uint64 = self.road.edge_ids[edge]
            for aspect in range(LINE + 1):
                key = scramble(key + 1) ^ self.hash_of(edge, aspect)
            self.keys[edge], self.edges[edge] = key, edge
        with nogil:
            sort_ids(self.keys, self.edges, count, scratch)

    def hash_of(self, edge: int32, aspect: int32) -> uint64:
        """Returns the hash of one aspect of an edge.

        A line may have been turned round, so it has the same hash both ways.
        """
        way: int32 = 2 * edge
        self.job.tick(4)
        if aspect == ENDS and self.road.tail(way) != NONE:
            source = scramble(cast(uint64, self.road.ids[self.road.tail(way)]) + 1)
            return scramble(source ^ cast(uint64, self.road.ids[self.road.head(way)]))
        if aspect == COSTS:
            return mixed(mixed(0, self.road.cost(way)), self.road.cost(way + 1))
        if aspect == MEASURES:
            return mixed(mixed(0, self.road.measure(way) + 0.0), self.road.measure(way + 1) + 0.0)
        if aspect != LINE or self.lines is None:
            return 0
        forward: uint64 = self.lines.srid
        backward: uint64 = forward
        begin, end = self.lines.bounds[edge], self.lines.bounds[edge + 1]
        for index in range(end - begin):
            one, other = self.lines.points[begin + index], self.lines.points[end - 1 - index]
            forward = mixed(mixed(forward, one.x), one.y)
            backward = mixed(mixed(backward, other.x), other.y)
        self.job.tick(end - begin)
        return min(forward, backward)

    def partner_way(self, way: int32, other: RoadGraph) -> int32:
        """Returns the same way on the other side, if it is open on both."""
        if self.partners[way >> 1] == NONE or self.road.cost(way) == INFINITY:
            return NONE
        found: int32 = 2 * self.partners[way >> 1] + (way & 1)
        is_open = self.road.exists(way) and other.exists(found)
        return found if is_open and other.cost(found) < INFINITY else NONE


class Verification:
    def __init__(self, stored: Sections, given: Sections, directed: bool) -> None:
        job: Job = given.job
        job.begin("comparing", 0)
        self.job, self.stored, self.given = job, Side(stored, directed), Side(given, directed)
        self.counts: dict[str, int] = {}
        self.firsts: dict[str, tuple[int, ...]] = {}
        self.seen: set[tuple[int, int]] = set()
        self.waiting: list[tuple[int, int]] = []

    def run(self) -> list[tuple[str, int, tuple[int, ...]]]:
        """Returns for each kind of difference how many there are, and the edge ids of the first."""
        self.pair_equal_edges()
        self.pair_by_id()
        if self.stored.road.has_turns and self.given.road.has_turns:
            for way in range(2 * self.stored.road.edge_count):
                if self.stored.partner_way(way, self.given.road) != NONE:
                    self.compare_turns(way, self.stored.partner_way(way, self.given.road))
            while self.waiting:
                old, new = self.waiting.pop()
                self.compare_turns(old, new)
        found = [kind for kind in (MISSING, EXTRA, *ASPECTS, TURNS) if kind in self.counts]
        return [(kind, self.counts[kind], self.firsts[kind]) for kind in found]

    def pair_equal_edges(self) -> int32:
        new: int64 = 0
        for old in range(self.stored.road.edge_count):
            while new < self.given.road.edge_count and self.given.keys[new] < self.stored.keys[old]:
                new += 1
            if new < self.given.road.edge_count and self.given.keys[new] == self.stored.keys[old]:
                self.stored.partners[self.stored.edges[old]] = self.given.edges[new]
                self.given.partners[self.given.edges[new]] = self.stored.edges[old]
                new += 1
            self.job.tick(2)
        return 0

    def pair_by_id(self) -> int32:
        """Pairs the edges that are left by their ids.

        An edge that has gone from a followed table stays in the hierarchy, but closed.
        """
        before, now = self.stored.road, self.given.road
        old: int32 = 0
        new: int32 = 0
        while old < before.edge_count or new < now.edge_count:
            self.job.tick(1)
            if old < before.edge_count and self.stored.partners[old] != NONE:
                old += 1
            elif new < now.edge_count and self.given.partners[new] != NONE:
                new += 1
            elif old == before.edge_count or (
                new < now.edge_count and now.edge_ids[new] < before.edge_ids[old]
            ):
                self.note(MISSING, (now.edge_ids[new],))
                new += 1
            elif new == now.edge_count or before.edge_ids[old] < now.edge_ids[new]:
                if min(before.cost(2 * old), before.cost(2 * old + 1)) < INFINITY:
                    self.note(EXTRA, (before.edge_ids[old],))
                old += 1
            else:
                self.compare_edges(old, new)
                old, new = old + 1, new + 1
        return 0

    def compare_edges(self, old: int32, new: int32) -> int32:
        """Notes how two edges of one id differ.

        A plain hierarchy may not know where a closed edge ends.
        """
        has_ends = self.stored.road.tail(2 * old) != NONE and self.given.road.tail(2 * new) != NONE
        self.stored.partners[old], self.given.partners[new] = new, old
        for aspect in range(ENDS if has_ends else COSTS, LINE + 1):
            if self.stored.hash_of(old, aspect) != self.given.hash_of(new, aspect):
                self.note(ASPECTS[aspect], (self.given.road.edge_ids[new],))
                if aspect == ENDS:
                    self.stored.partners[old] = self.given.partners[new] = NONE
        return 0

    def compare_turns(self, old: int32, new: int32) -> int32:
        """Compares two states that the same edges lead to. Their numbers say nothing."""
        before, now = self.stored.road, self.given.road
        for turn in range(before.turn_bounds[old], before.turn_bounds[old + 1]):
            head = before.turn_heads[turn]
            way = self.stored.partner_way(before.last_way(head), now)
            self.job.tick(8)
            if way == NONE:
                continue
            same = now.turn(new, way)
            if same == NONE or now.turn_costs[same] != before.turn_costs[turn]:
                self.note_turn(self.given, new, way)
            elif head >= 2 * before.edge_count or now.turn_heads[same] >= 2 * now.edge_count:
                states = head, now.turn_heads[same]
                if states not in self.seen:
                    self.seen.add(states)
                    self.waiting.append(states)
                    self.job.require(200.0 * len(self.seen))
        for turn in range(now.turn_bounds[new], now.turn_bounds[new + 1]):
            way = self.given.partner_way(now.last_way(now.turn_heads[turn]), before)
            if way != NONE and before.turn(old, way) == NONE:
                self.note_turn(self.stored, old, way)
            self.job.tick(8)
        return 0

    def note_turn(self, side: Side, state: int32, way: int32) -> int32:
        ids = side.road.edge_ids
        return self.note(TURNS, (ids[side.road.last_way(state) >> 1], ids[way >> 1]))

    def note(self, kind: str, ids: Any) -> int32:
        self.counts[kind] = self.counts.get(kind, 0) + 1
        self.firsts.setdefault(kind, ids)
        return 0
