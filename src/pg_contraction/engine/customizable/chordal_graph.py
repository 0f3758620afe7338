"""The graph of a customizable hierarchy, in which a node's upper neighbours form a clique.

Positions are a postorder of the elimination tree. An arc is stored at its lower end, and has a cost
on each side: OUT upward, and IN downward. Every upper neighbour is an ancestor, so its depth in the
tree names it, and scratch space by depth stays in the processor's first cache.
"""

from cython import NULL, address, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import Choice, Input
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import first_at_least, int32, int64


class ChordalGraph:
    def __init__(self, road: RoadGraph) -> None:
        self.road = road
        sections = road.sections
        self.count = sections.bind("positions", address(self.positions), 4)
        sections.bind("depths", address(self.depths), 4)
        self.height = self.depths[self.count]
        sections.bind("up_bounds", address(self.bounds), 4)
        self.arc_count = sections.bind("up_heads", address(self.heads), 4)
        sections.bind("head_depths", address(self.head_depths), 4)
        sections.bind("lower_bounds", address(self.lower_bounds), 4)
        sections.bind("lower_tails", address(self.lower_tails), 4)
        sections.bind("lower_arcs", address(self.lower_arcs), 4)
        sections.bind("input_bounds", address(self.input_bounds), 4)
        sections.bind("inputs", address(self.inputs), sizeof(Input))
        sections.bind("up_costs", address(self.costs[OUT]), 8)
        sections.bind("down_costs", address(self.costs[IN]), 8)
        sections.bind("up_measures", address(self.measures[OUT]), 8)
        sections.bind("down_measures", address(self.measures[IN]), 8)
        sections.bind("up_origins", address(self.origins[OUT]), 4)
        sections.bind("down_origins", address(self.origins[IN]), 4)

    def choose(self, lower: int32, arc: int32, choices: pointer[Choice]) -> int32:
        """Chooses the cheapest move or lower triangle for each side of an arc.

        Returns the work done. In a tie a move wins, and then the lowest middle, so an unpacked path
        has no loops.
        """
        for side in range(2):
            choices[side].cost, choices[side].measure, choices[side].origin = INFINITY, 0, 0
        for index in range(self.input_bounds[lower], self.input_bounds[lower + 1]):
            move = self.inputs + index
            if move.arc == arc and self.input_cost(move) < choices[move.side].cost:
                choice = choices + move.side
                choice.cost, choice.origin = self.input_cost(move), ~move.way
                choice.measure = self.road.measure(move.way)
        one: int64 = self.lower_bounds[lower]
        end = self.lower_bounds[lower + 1]
        if one == end:
            return 1
        upper, tails = self.heads[arc], self.lower_tails
        other: int64 = first_at_least(
            tails, self.lower_bounds[upper], self.lower_bounds[upper + 1], tails[one]
        )
        work = end - one
        # The upper end's list holds `lower` itself, which lies past all that the other holds.
        while one < end:
            here, there = tails[one], tails[other]
            if here == there:
                to_lower, to_upper = self.lower_arcs[one], self.lower_arcs[other]
                for side in range(2):
                    cost = self.costs[1 - side][to_lower] + self.costs[side][to_upper]
                    if cost < choices[side].cost:
                        choice = choices + side
                        choice.cost, choice.origin = cost, to_lower
                        if self.measures[OUT] != NULL:
                            choice.measure = (
                                self.measures[1 - side][to_lower] + self.measures[side][to_upper]
                            )
            one += here <= there
            other += there <= here
        return work
