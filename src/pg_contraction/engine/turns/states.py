"""Makes the states, and the turns between them."""

from cython import NULL, address, bint, declare, double, nogil, p_char, p_double, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.edge_table import Numbering
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, Sections, int32, int64
from cython.cimports.pg_contraction.engine.turns.automaton import ROOT, Automaton
from cython.cimports.pg_contraction.engine.turns.walks import Walks

from pg_contraction.engine.turns import TurnCosts


def add_turns(
    walks: Walks,
    turn_costs: TurnCosts,
    numbering: Numbering,
    is_customizable: bint,
    sections: Sections,
) -> tuple[int, int]:
    """Returns the number of dead ends, and the id of the first."""
    road, maker = walks.road, StateMaker(walks, turn_costs, is_customizable)
    dead_ends = maker.mark_dead_ends(numbering.stubs)
    maker.number_prefixes(sections)
    bounds, heads, costs = declare(pointer[int32]), declare(pointer[int32]), declare(p_double)
    sections.add("turn_bounds", address(bounds), 2 * road.edge_count + maker.prefix_count + 1, 4)
    with nogil:
        count = maker.list_turns(bounds, NULL, NULL)
    sections.add("turn_heads", address(heads), count, 4)
    sections.add("turn_costs", address(costs), count, 8)
    with nogil:
        maker.list_turns(bounds, heads, costs)
    return dead_ends


class StateMaker(Kernel):
    def __init__(self, walks: Walks, turn_costs: TurnCosts, is_customizable: bint) -> None:
        Kernel.__init__(self, walks.job)
        self.road, self.walks, self.symbols = walks.road, walks, walks.symbols
        self.automaton = Automaton(walks)
        self.u_turn_cost, self.dead_end_cost = turn_costs.u_turn_cost, turn_costs.in_dead_ends
        self.is_customizable = is_customizable

    def mark_dead_ends(self, stubs: p_char) -> tuple[int, int]:
        """Marks the vertices at which just one street ends."""
        self.is_dead_end = self.own(self.road.vertex_count).data
        count: int64 = 0
        first: int64 = 0
        for vertex in range(self.road.vertex_count):
            begin, end = self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]
            is_dead: bint = not stubs[vertex]
            for index in range(begin, end):
                street = self.road.street(self.road.ways[index] >> 1)
                is_dead = is_dead and street == self.road.street(self.road.ways[begin] >> 1)
            self.is_dead_end[vertex] = is_dead
            first = self.road.ids[vertex] if is_dead and count == 0 else first
            count += is_dead
            self.job.tick(1 + end - begin)
        return count, first

    def number_prefixes(self, sections: Sections) -> int32:
        """Numbers the states of the prefixes.

        A prefix of two or more edges gets a state for each way that it can end with.
        """
        way_count, prefixes = 2 * self.road.edge_count, self.automaton.prefixes
        counts = self.int32s(way_count)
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
            self.prefix_count += counts[self.symbols[way]]
            self.job.check_count(way_count + self.prefix_count, b"states")
            self.job.tick(1)
        sections.add("prefix_ways", address(self.prefix_ways), self.prefix_count, 4)
        self.state_prefixes = self.int32s(self.prefix_count)
        for prefix in range(self.automaton.count):
            way = symbol = prefixes[prefix].symbol
            while (
                self.ranks[prefix] != NONE
                and way < way_count
                and self.road.edge_ids[way >> 1] == self.road.edge_ids[symbol >> 1]
            ):
                if self.symbols[way] == symbol:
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
                    prefix = self.automaton.step(ROOT, self.symbols[last])
                else:
                    prefix = self.state_prefixes[state - way_count]
                vertex, back = self.road.head(last), self.road.back(last)
                turning = self.dead_end_cost if self.is_dead_end[vertex] else self.u_turn_cost
                for index in range(self.road.way_bounds[vertex], self.road.way_bounds[vertex + 1]):
                    way = self.road.ways[index]
                    matched = prefixes + self.automaton.step(prefix, self.symbols[way])
                    cost: double = matched.cost + (turning if way == back else 0)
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
        return self.road.exists(way) and (self.is_customizable or self.road.cost(way) < INFINITY)
