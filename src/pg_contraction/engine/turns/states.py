"""Makes the states, and the turns between them."""

from cython import NULL, address, bint, declare, double, nogil, p_double, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, Sections, int32, int64
from cython.cimports.pg_contraction.engine.turns.automaton import ROOT, Automaton

from pg_contraction.engine.turns import TurnRules


def add_turns(road: RoadGraph, rules: TurnRules, keeps_closed: bint, sections: Sections) -> None:
    sections.job.begin("applying turn rules", 0)
    maker = StateMaker(road, rules, keeps_closed, sections.job)
    maker.number_prefixes(sections)
    bounds, heads, costs = declare(pointer[int32]), declare(pointer[int32]), declare(p_double)
    sections.add("turn_bounds", address(bounds), 2 * road.edge_count + maker.prefix_count + 1, 4)
    with nogil:
        count = maker.list_turns(bounds, NULL, NULL)
    sections.add("turn_heads", address(heads), count, 4)
    sections.add("turn_costs", address(costs), count, 8)
    with nogil:
        maker.list_turns(bounds, heads, costs)


class StateMaker(Kernel):
    def __init__(self, road: RoadGraph, rules: TurnRules, keeps_closed: bint, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road = road
        self.automaton = Automaton(road, rules.paths, rules.bounds, rules.costs, job)
        self.u_turn_cost = rules.u_turn_cost
        self.keeps_closed = keeps_closed
        self.symbols = self.int32s(road.edge_count)
        for edge in range(road.edge_count):
            is_repeat: bint = edge > 0 and road.edge_ids[edge] == road.edge_ids[edge - 1]
            self.symbols[edge] = self.symbols[edge - 1] if is_repeat else edge
            job.tick(1)

    def number_prefixes(self, sections: Sections) -> int32:
        """A prefix of two or more edges gets a state for each way that it can end with."""
        way_count, prefixes = 2 * self.road.edge_count, self.automaton.prefixes
        counts = self.int32s(self.road.edge_count)
        self.ranks = self.filled_int32s(self.automaton.count, NONE)
        for prefix in range(self.automaton.count):
            if prefixes[prefix].goes_on and prefixes[prefix].length > 1:
                self.ranks[prefix] = counts[prefixes[prefix].symbol]
                counts[prefixes[prefix].symbol] += 1
            self.job.tick(1)
        self.first_states = self.int32s(way_count)
        self.prefix_count = 0
        for way in range(way_count):
            self.first_states[way] = self.prefix_count
            self.prefix_count += counts[self.symbols[way >> 1]]
            self.job.check_count(way_count + self.prefix_count, b"states")
            self.job.tick(1)
        sections.add("prefix_ways", address(self.prefix_ways), self.prefix_count, 4)
        self.state_prefixes = self.int32s(self.prefix_count)
        for prefix in range(self.automaton.count):
            way = 2 * prefixes[prefix].symbol
            while (
                self.ranks[prefix] != NONE
                and way < way_count
                and self.symbols[way >> 1] == prefixes[prefix].symbol
            ):
                state = self.first_states[way] + self.ranks[prefix]
                self.prefix_ways[state], self.state_prefixes[state] = way, prefix
                way += 1
                self.job.tick(1)
        return 0

    def list_turns(self, bounds: pointer[int32], heads: pointer[int32], costs: p_double) -> int32:
        """Returns their number. Without `heads` it only counts them."""
        way_count, prefixes = 2 * self.road.edge_count, self.automaton.prefixes
        count: int64 = 0
        for state in range(way_count + self.prefix_count):
            last: int32 = state if state < way_count else self.prefix_ways[state - way_count]
            if self.is_usable(last):
                if state < way_count:
                    prefix = self.automaton.step(ROOT, self.symbols[last >> 1])
                else:
                    prefix = self.state_prefixes[state - way_count]
                vertex = self.road.head(last)
                for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
                    way = self.road.ways[index]
                    matched = prefixes + self.automaton.step(prefix, self.symbols[way >> 1])
                    cost: double = matched.cost + (self.u_turn_cost if way == last ^ 1 else 0)
                    if cost < INFINITY and self.is_usable(way):
                        if heads != NULL:
                            rank = self.ranks[matched.resume]
                            heads[count] = (
                                way if rank == NONE else way_count + self.first_states[way] + rank
                            )
                            costs[count] = cost
                        count += 1
                    self.job.tick(4)
            self.job.check_count(count, b"turns")
            self.job.require(12.0 * count if heads == NULL else 0)
            bounds[state + 1] = count
        return count

    def is_usable(self, way: int32) -> bint:
        return self.road.tail(way) != NONE and (self.keeps_closed or self.road.cost(way) < INFINITY)
