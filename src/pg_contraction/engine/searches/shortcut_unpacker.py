"""Turns a pair's search into the ways between its two seeds."""

from cython import address, bint, cast, double, gil, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    growing,
    int32,
    int64,
    prefetch,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints
from cython.cimports.pg_contraction.engine.searches.pair_search import OnePair
from cython.cimports.pg_contraction.engine.searches.records import Leg, Piece, Seed
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph

from pg_contraction.errors import DamagedError


class ShortcutUnpacker(Kernel):
    def __init__(self, graph: SearchGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.graph = graph
        self.piece_memory = growing(job, address(self.pieces), sizeof(Piece))
        self.leg_memory = growing(job, address(self.legs), sizeof(Leg))
        self.loop_memory = Buffer(job)
        self.scratch = Buffer(job)
        self.piece_count = self.count = 0
        # Well-formed shortcuts can still nest so as to double the length at each level.
        self.most_pieces = min(8 * cast(int64, graph.count) + 128, job.max_count)

    def unpack(self, pair: OnePair) -> int32:
        """Fills `legs`, and `first` and `last` with the seeds."""
        self.piece_count = self.count = 0
        self.trace(pair.search.forward, pair.search.meeting[OUT], pair.starts, address(self.first))
        for low in range(self.piece_count // 2):
            high = self.piece_count - 1 - low
            self.pieces[low], self.pieces[high] = self.pieces[high], self.pieces[low]
        self.trace(pair.search.backward, pair.search.meeting[IN], pair.ends, address(self.last))
        for index in range(self.piece_count):
            self.pieces[index].next = index + 1 if index + 1 < self.piece_count else NONE
        # Breadth first, so that each arc has been fetched by the time that it is split
        slot: int32 = 0
        while slot < self.piece_count:
            self.split(slot)
            slot += 1
        cheapest = self.list_legs()
        if cheapest <= pair.search.cost * 1e-12 and not self.graph.road.has_turns:
            self.cut_loops()
        return 0

    def list_legs(self) -> double:
        """Fills `legs` from the pieces that are ways, and returns the least cost among them."""
        self.leg_memory.hold(self.piece_count)
        pieces, leg, arcs = self.pieces, self.legs, self.graph.arcs
        cheapest: double = INFINITY
        slot: int32 = 0 if self.piece_count > 0 else NONE
        while slot != NONE:
            piece = pieces + slot
            if piece.way != NONE:
                leg.way, leg.cost = piece.way, arcs[piece.side].costs[piece.arc]
                cheapest = min(cheapest, leg.cost)
                leg += 1
            slot = piece.next
            self.job.tick(1)
        self.count = leg - self.legs
        return cheapest

    def trace(
        self, search: UpwardSearch, peak: int64, ends: Endpoints, seed: pointer[Seed]
    ) -> int32:
        """Pushes one side's arcs from the peak down, and finds the seed at their foot.

        The search keeps no parents, which would slow every query. An arc whose cost accounts for
        the difference in distance serves as well.
        """
        arcs, upper = search.arcs, search.reached[peak]
        for entry in range(peak - 1, -1, -1):
            lower = search.reached[entry]
            if lower.key > upper.key:
                continue
            first, end = (
                arcs.begin[arcs.stride * lower.vertex],
                arcs.end[arcs.stride * lower.vertex],
            )
            self.job.tick(end - first)
            for arc in range(first, end):
                if arcs.heads[arc] == upper.vertex and lower.key + arcs.costs[arc] == upper.key:
                    self.make_room(1)
                    self.push(arc, ends.side, NONE)
                    upper = lower
                    break
        for number in range(ends.count_of(0)):
            if (
                ends.seed(0, number).position == upper.vertex
                and ends.seed(0, number).cost == upper.key
            ):
                seed[0] = ends.seed(0, number)
        return 0

    def split(self, index: int32) -> int32:
        """Finds the way that a piece is, or else lists its two halves after it."""
        self.make_room(2)
        piece = self.pieces + index
        halves = self.graph.halves_of(piece.arc, piece.side)
        if halves.upper == 0:
            piece.way = halves.lower
            prefetch(self.graph.arcs[piece.side].costs + piece.arc)
            prefetch(self.graph.road.ends + piece.way)
            prefetch(self.graph.road.edge_ids + (piece.way >> 1))
        else:
            is_upward: bint = piece.side == OUT
            after, piece.next, piece.way = piece.next, self.piece_count, NONE
            self.push(halves.lower if is_upward else halves.upper - 1, IN, self.piece_count + 1)
            self.push(halves.upper - 1 if is_upward else halves.lower, OUT, after)
        return self.job.tick(4)

    def make_room(self, more: int64) -> int32:
        if self.piece_count >= self.most_pieces:
            self.refuse(self.piece_count + more)
        return self.piece_memory.hold(self.piece_count + more)

    def refuse(self, count: int64) -> int32:
        self.job.check_count(count, b"steps")
        with gil:
            raise DamagedError("a route unpacks to far more steps than there are vertices")

    def push(self, arc: int32, side: int32, after: int32) -> void:
        prefetch(self.graph.address_of_halves(arc, side))
        piece = self.pieces + self.piece_count
        piece.arc, piece.side, piece.next = arc, side, after
        self.piece_count += 1

    def cut_loops(self) -> int32:
        """Cuts the loops out of a route.

        They arise where edges cost nothing, or less than rounding.
        """
        count = self.count + 1
        self.loop_memory.reserve(16 * count)
        vertices = self.loop_memory.int64s()
        visits = self.loop_memory.int32s() + 2 * count
        last_visit = visits + count
        for step in range(count):
            way: int32 = self.legs[step].way if step < self.count else self.legs[step - 1].way ^ 1
            vertices[step], visits[step] = self.graph.road.tail(way), step
        sort_ids(vertices, visits, count, self.scratch)
        for entry in range(count - 1, -1, -1):
            returns: bint = entry + 1 < count and vertices[entry + 1] == vertices[entry]
            last_visit[visits[entry]] = last_visit[visits[entry + 1]] if returns else visits[entry]
        self.count = 0
        step = last_visit[0]
        while step < count - 1:
            self.legs[self.count] = self.legs[step]
            self.count += 1
            step = last_visit[step + 1]
        return 0
