"""Derives the chordal graph from the ranks. Any order gives a correct one, so none is stored."""

from cython import NULL, address, declare, nogil, pointer, sizeof
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import Input
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton, require_arcs
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    Sections,
    first_at_least,
    int32,
    int64,
)


def eliminate(sections: Sections) -> None:
    sections.job.begin("adding shortcuts", 0)
    elimination = Elimination(sections)
    arc_count = elimination.add_arcs(sections)
    elimination.add_lower_lists(sections, arc_count)
    elimination.add_inputs(sections)


class Elimination(Kernel):
    def __init__(self, sections: Sections) -> None:
        Kernel.__init__(self, sections.job)
        self.skeleton = Skeleton(sections)
        self.count = self.skeleton.count
        self.nodes, self.parents = self.int32s(self.count), self.int32s(self.count)
        self.marks = self.int32s(self.count)
        ranks, sizes = declare(pointer[int32]), self.int32s(self.count)
        sections.bind("ranks", address(ranks), 4)
        sections.add("positions", address(self.positions), self.count, 4)
        with nogil:
            self.grow_tree(ranks)
            self.number_in_postorder(sizes)
            self.renumber_tree(sizes)

    def grow_tree(self, ranks: pointer[int32]) -> int32:
        """Fills `nodes` and `parents` by rank, with Liu's algorithm."""
        for node in range(self.count):
            self.nodes[ranks[node]] = node
            self.job.tick(1)
        ancestors = self.marks
        for upper in range(self.count):
            self.parents[upper] = ancestors[upper] = NONE
            node = self.nodes[upper]
            for index in range(self.skeleton.bounds[node], self.skeleton.bounds[node + 1]):
                rank = ranks[self.skeleton.neighbours[index]]
                while rank != NONE and rank < upper:
                    above, ancestors[rank] = ancestors[rank], upper
                    if above == NONE:
                        self.parents[rank] = upper
                    rank = above
                self.job.tick(2)
        return 0

    def number_in_postorder(self, sizes: pointer[int32]) -> int32:
        for rank in range(self.count):
            sizes[rank] += 1
            if self.parents[rank] != NONE:
                sizes[self.parents[rank]] += sizes[rank]
        # From the top down, each subtree takes the highest positions that its parent has left.
        free_for_roots = declare(int32, self.count)
        vacant = self.marks
        for rank in range(self.count - 1, -1, -1):
            left = (
                address(free_for_roots)
                if self.parents[rank] == NONE
                else vacant + self.parents[rank]
            )
            self.positions[self.nodes[rank]] = vacant[rank] = left[0] - 1
            left[0] -= sizes[rank]
            self.job.tick(1)
        return 0

    def renumber_tree(self, scratch: pointer[int32]) -> int32:
        """Renumbers the elimination tree from ranks to positions."""
        for rank in range(self.count):
            parent = self.parents[rank]
            scratch[rank] = NONE if parent == NONE else self.positions[self.nodes[parent]]
            self.marks[rank] = self.nodes[rank]
            self.job.tick(1)
        for rank in range(self.count):
            position = self.positions[self.marks[rank]]
            self.nodes[position], self.parents[position] = self.marks[rank], scratch[rank]
            self.job.tick(1)
        return 0

    def find_arcs(self, upper: int32) -> int32:
        """Finds the chordal arcs that lead up to a node.

        Its lower neighbours lie on the tree's paths to it. Without `heads`, only counts them.
        """
        count: int32 = 0
        self.marks[upper], node = upper, self.nodes[upper]
        for index in range(self.skeleton.bounds[node], self.skeleton.bounds[node + 1]):
            lower = self.positions[self.skeleton.neighbours[index]]
            while lower < upper and self.marks[lower] != upper:
                self.marks[lower] = upper
                if self.heads != NULL:
                    self.heads[self.bounds[lower + 1]] = upper
                self.bounds[lower + (2 if self.heads == NULL else 1)] += 1
                lower = self.parents[lower]
                count += 1
        self.job.tick(1 + count)
        return count

    def add_arcs(self, sections: Sections) -> int32:
        depths, head_depths = declare(pointer[int32]), declare(pointer[int32])
        sections.add("up_bounds", address(self.bounds), self.count + 2, 4)
        self.heads = NULL
        count: int64 = 0
        checked: int64 = 0
        for upper in range(self.count):
            count += self.find_arcs(upper)
            if count > checked + 4096 or upper == self.count - 1:
                require_arcs(self.job, count)
                checked = count
        sections.add("up_heads", address(self.heads), count, 4)
        sections.add("head_depths", address(head_depths), count, 4)
        sections.add("depths", address(depths), self.count + 1, 4)  # and lastly the height
        with nogil:
            for position in range(self.count):
                self.bounds[position + 2] += self.bounds[position + 1]
            for upper in range(self.count):
                self.find_arcs(upper)
            for position in range(self.count - 1, -1, -1):
                if self.parents[position] != NONE:
                    depths[position] = depths[self.parents[position]] + 1
                depths[self.count] = max(depths[self.count], depths[position] + 1)
                for arc in range(self.bounds[position], self.bounds[position + 1]):
                    head_depths[arc] = depths[self.heads[arc]]
                self.job.tick(1 + self.bounds[position + 1] - self.bounds[position])
        return count

    def add_lower_lists(self, sections: Sections, arc_count: int32) -> int32:
        bounds, tails, arcs = (
            declare(pointer[int32]),
            declare(pointer[int32]),
            declare(pointer[int32]),
        )
        sections.add("lower_bounds", address(bounds), self.count + 2, 4)
        sections.add("lower_tails", address(tails), arc_count, 4)
        sections.add("lower_arcs", address(arcs), arc_count, 4)
        with nogil:
            for arc in range(arc_count):
                bounds[self.heads[arc] + 2] += 1
                self.job.tick(1)
            for position in range(self.count):
                bounds[position + 2] += bounds[position + 1]
            for lower in range(self.count):
                for arc in range(self.bounds[lower], self.bounds[lower + 1]):
                    index = bounds + self.heads[arc] + 1
                    tails[index[0]], arcs[index[0]] = lower, arc
                    index[0] += 1
                    self.job.tick(1)
        return 0

    def add_inputs(self, sections: Sections) -> int32:
        road = self.skeleton.road
        moves = Moves(road, self.job)
        bounds, inputs = declare(pointer[int32]), declare(pointer[Input])
        sections.add("input_bounds", address(bounds), self.count + 1, 4)
        most = road.turn_count if road.has_turns else 2 * road.edge_count
        sections.add("inputs", address(inputs), most, sizeof(Input))
        count: int32 = 0
        with nogil:
            for lower in range(self.count):
                for side in range(2):
                    moves.around(side, self.nodes[lower])
                    for index in range(moves.count):
                        move = moves.items + index
                        upper = self.positions[move.node]
                        if upper > lower:
                            arc = first_at_least(
                                self.heads, self.bounds[lower], self.bounds[lower + 1], upper
                            )
                            inputs[count].arc, inputs[count].side = arc, side
                            inputs[count].way, inputs[count].turn = move.way, move.turn
                            count += 1
                bounds[lower + 1] = count
        return 0
