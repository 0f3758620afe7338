"""Finds the pairs of edges that are one street: they have swapped ends, and no open way back."""

from cython import NULL, address, bint, cast, declare, double, nogil, pointer, void
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.graph.edge_table import Numbering
from cython.cimports.pg_contraction.engine.graph.opposites import (
    BY_COST,
    BY_ENDS,
    BY_GROUP,
    BY_LENGTH,
    SORT_KEYS,
)
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    Kernel,
    Sections,
    View,
    int32,
    int64,
    scramble,
    sort_ids,
    sort_key,
)

from pg_contraction.errors import InputError


class Pairing(Kernel):
    """Pairs opposite edges into two-way streets.

    Several edges between two vertices pair off by measure, then by cost, then by id.
    """

    def __init__(self, road: RoadGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road = road
        self.groups, self.lengths = NULL, road.measures
        self.compares_lengths, self.directions = False, NULL
        self.count = self.pair_count = 0

    def demand(self, groups: object, lengths: object, numbering: Numbering) -> None:
        """Lets only rows of one group and one length pair, and none of a negative group."""
        group_view, length_view = View(groups, 8), View(lengths, 8)
        if not self.road.edge_count == group_view.count == length_view.count:
            raise InputError("The columns of the edges differ in length")
        self.groups, self.lengths = self.int64s(group_view.count), self.doubles(group_view.count)
        self.compares_lengths = True
        for row in range(group_view.count):
            self.groups[numbering.ways[row] >> 1] = group_view.int64s()[row]
            self.lengths[numbering.ways[row] >> 1] = fabs(length_view.doubles()[row])
            self.job.tick(1)

    def demand_mirrors(self, keys: Buffer) -> None:
        """Lets only edges whose keys show mirrored lines pair.

        Call it after `demand`. Each edge has a key, which is not negative. Lines with the same
        coordinates share all of it but its two lowest bits. Those tell one direction from the
        other, and are zero if the line is its own mirror.
        """
        groups, self.directions = (
            self.int64s(self.road.edge_count),
            self.flags(self.road.edge_count),
        )
        for edge in range(self.road.edge_count):
            key, group = keys.int64s()[edge], self.key(BY_GROUP, edge)
            groups[edge] = group if group < 0 else (key >> 2) ^ (scramble(group) >> 1)
            self.directions[edge] = key & 3
            self.job.tick(1)
        self.groups = groups

    def run(self, fewest: int64 = 1) -> None:
        """Finds the pairs. It finds none if there cannot be `fewest` pairs."""
        self.order = self.int32s(self.road.edge_count)
        for edge in range(self.road.edge_count):
            is_one_way: bint = not self.road.row_opens(2 * edge + 1)
            if is_one_way and self.road.tail(2 * edge) != NONE and self.key(BY_GROUP, edge) >= 0:
                self.order[self.count] = edge
                self.count += 1
            self.job.tick(1)
        if self.count >= 2 * fewest:
            self.pair_all()

    def first_ids(self) -> tuple[int, int]:
        """Returns the ids of the first pair, if there is one."""
        edge: int64 = 0
        while self.opposites[edge] == NONE:
            edge += 1
        return self.road.edge_ids[edge], self.road.edge_ids[self.opposites[edge]]

    def add_to(self, sections: Sections) -> None:
        stored = declare(pointer[int32])
        sections.add("opposites", address(stored), self.road.edge_count, 4)
        memcpy(stored, self.opposites, 4 * self.road.edge_count)

    def key(self, kind: int32, edge: int32) -> int64:
        if kind == BY_ENDS:
            source, target = self.road.tail(2 * edge), self.road.head(2 * edge)
            return cast(int64, min(source, target)) << 32 | max(source, target)
        if kind == BY_GROUP:
            return 0 if self.groups == NULL else self.groups[edge]
        value: double = self.road.costs[2 * edge]
        if kind == BY_LENGTH:
            value = 0 if self.lengths == NULL else self.lengths[edge]
        return sort_key(value if value >= 0 else INFINITY)

    def pair_all(self) -> int32:
        self.opposites = self.filled_int32s(self.road.edge_count, NONE)
        self.sides = self.int32s(self.count)
        keys, scratch = self.int64s(self.count), Buffer(self.job)
        with nogil:
            for kind in range(SORT_KEYS):
                for index in range(self.count):
                    keys[index] = self.key(kind, self.order[index])
                    self.job.tick(1)
                sort_ids(keys, self.order, self.count, scratch)
            begin: int64 = 0
            for end in range(1, self.count + 1):
                first = self.order[begin]
                if (
                    end == self.count
                    or keys[end] != keys[begin]
                    or self.key(BY_GROUP, self.order[end]) != self.key(BY_GROUP, first)
                ):
                    if self.road.tail(2 * first) == self.road.head(2 * first) and (
                        self.directions == NULL or self.directions[first] == 0
                    ):
                        self.pair_loops(self.order + begin, end - begin)
                    else:
                        self.pair_run(self.order + begin, end - begin)
                    begin = end
        return 0

    def pair_loops(self, edges: pointer[int32], count: int64) -> int32:
        for index in range(1, count):
            if self.opposites[edges[index - 1]] == NONE and self.fits(
                edges[index - 1], edges[index]
            ):
                self.join(edges[index - 1], edges[index])
        return self.job.tick(count)

    def pair_run(self, edges: pointer[int32], count: int64) -> int32:
        """Pairs off edges that have the same two ends.

        Those that run as the first does go first.
        """
        there_end: int64 = 0
        filled: int64 = 0
        for is_back in range(2):
            there_end = filled
            for index in range(count):
                if self.is_back(edges[index], edges[0]) == is_back:
                    self.sides[filled] = edges[index]
                    filled += 1
        there: int64 = 0
        back: int64 = there_end
        while there < there_end and back < count:
            one, other = self.sides[there], self.sides[back]
            surplus = (there_end - there) - (count - back)
            if not self.fits(one, other):
                there += self.lengths[one] < self.lengths[other]
                back += not self.lengths[one] < self.lengths[other]
            elif surplus > 0 and self.is_spare(self.sides + there, other):
                there += 1
            elif surplus < 0 and self.is_spare(self.sides + back, one):
                back += 1
            else:
                self.join(one, other)
                there, back = there + 1, back + 1
        return self.job.tick(count)

    def is_back(self, edge: int32, first: int32) -> bint:
        if self.road.tail(2 * first) == self.road.head(2 * first):
            return self.directions[edge] != self.directions[first]
        return self.road.tail(2 * edge) != self.road.tail(2 * first)

    def precedes(self, one: int32, other: int32) -> bint:
        if self.key(BY_LENGTH, one) != self.key(BY_LENGTH, other):
            return self.key(BY_LENGTH, one) < self.key(BY_LENGTH, other)
        return self.key(BY_COST, one) < self.key(BY_COST, other)

    def is_spare(self, longer: pointer[int32], other: int32) -> bint:
        """Returns whether the first edge of the longer list should leave `other` to the next."""
        return self.precedes(longer[0], other) and not self.precedes(other, longer[1])

    def fits(self, one: int32, other: int32) -> bint:
        """Returns whether two edges may pair.

        The two directions' lengths are summed in different orders, and may have been rounded.
        """
        if not self.compares_lengths:
            return True
        return fabs(self.lengths[one] - self.lengths[other]) <= 0.002 + 1e-5 * self.lengths[one]

    def join(self, one: int32, other: int32) -> void:
        self.opposites[one], self.opposites[other] = other, one
        self.pair_count += 1
