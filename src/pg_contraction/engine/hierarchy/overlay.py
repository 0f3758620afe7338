"""A hierarchy as it grows: all arcs ever made, the order, and the upward arcs of each vertex."""

from cython import address, bint, cast, declare, double, sizeof
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.hierarchy.records import LIVE, RETIRED, Arc
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Kernel,
    growing,
    int32,
    int64,
)

MOST_HOPS = declare(int32, (1 << 30) - 1)


def is_symmetric(graph: Graph) -> bint:
    for row in range(graph.row_count):
        edge = graph.edges + row
        if edge.cost != edge.reverse_cost and edge.source != edge.target:
            return False
        graph.job.tick(1)
    return True


class Overlay(Kernel):
    """The arcs and shortcuts of a hierarchy while it is built.

    A directed graph whose edges all cost the same both ways is built as an undirected one, in half
    the time. It is then `mirrored`: each of its arcs stands for two.
    """

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.is_mirrored = graph.directed and is_symmetric(graph)
        self.directed = graph.directed and not self.is_mirrored
        self.order = self.int32s(graph.vertex_count)
        self.bounds = self.int32s(graph.vertex_count + 1)
        self.arc_memory = growing(self.job, address(self.arcs), sizeof(Arc))
        self.upward_memory = growing(self.job, address(self.upward), sizeof(int32))
        self.arc_count = self.input_arc_count = self.ranked_count = self.upward_count = 0
        # More than rounding can add to or take from any path: a share of all costs together.
        self.margin = 0.0

    @property
    def has_core(self) -> bool:
        return self.ranked_count < self.graph.vertex_count

    def add_arc(self, tail: int32, head: int32, cost: double, first: int32, second: int32) -> int32:
        self.arc_memory.hold(self.arc_count + 1)
        self.job.check_count(self.arc_count + 1, b"arcs and shortcuts")
        arc = self.arcs + self.arc_count
        arc.tail, arc.head, arc.cost, arc.first, arc.second = tail, head, cost, first, second
        arc.hops, arc.state = 1, LIVE
        self.arc_count += 1
        return self.arc_count - 1

    def add_input(self, row: int32, reverse: int32) -> int32:
        """Adds the arc of one way of a row.

        It returns NONE for a closed or infinite way, which lies on no route.
        """
        edge = self.graph.edges + row
        cost = edge.reverse_cost if reverse else edge.cost
        if not self.directed and (cost < 0 or 0 <= edge.reverse_cost < cost):
            cost = edge.reverse_cost
        if not 0 <= cost < INFINITY:
            return NONE
        self.margin += cost * 1e-12
        self.input_arc_count += 1
        tail = edge.target if reverse else edge.source
        # fabs turns -0.0 into 0.0: the stored format gives the sign a meaning.
        return self.add_arc(
            tail, tail ^ edge.source ^ edge.target, fabs(cost), NONE, 2 * row + reverse
        )

    def add_shortcut(self, middle: int32, first: int32, second: int32) -> int32:
        """Adds a shortcut over two arcs.

        It returns NONE if an arc is missing or the sum overflows.
        """
        if first == NONE or second == NONE:
            return NONE
        cost = self.arcs[first].cost + self.arcs[second].cost
        if cost == INFINITY:
            return NONE
        tail, head = self.across(first, middle), self.across(second, middle)
        arc = self.add_arc(tail, head, cost, first, second)
        self.arcs[arc].hops = min(self.arcs[first].hops + self.arcs[second].hops, MOST_HOPS)
        return arc

    def settle(self, older: int32, newer: int32) -> int32:
        """Keeps the first cheapest of two parallel arcs. Either may be NONE."""
        if older == NONE or newer == NONE:
            return max(older, newer)
        is_cheaper: bint = self.arcs[newer].cost < self.arcs[older].cost
        self.discard(older if is_cheaper else newer, is_cheaper)
        return newer if is_cheaper else older

    def retire(self, arc: int32) -> int32:
        """Makes an arc, unless NONE, an upward one of the vertex that gets the next rank."""
        if arc != NONE:
            self.arcs[arc].state = RETIRED
            self.upward_memory.hold(self.upward_count + 1)
            self.upward[self.upward_count] = arc
            self.upward_count += 1
        return 0

    def give_rank(self, vertex: int32) -> int32:
        self.order[self.ranked_count] = vertex
        self.ranked_count += 1
        self.bounds[self.ranked_count] = self.upward_count
        return self.job.advance(1)

    def ranks(self) -> Buffer:
        """Returns an int32 for each vertex: its rank plus one, or zero in the core."""
        ranks = Buffer(self.job, 4 * cast(int64, self.graph.vertex_count))
        for rank in range(self.ranked_count):
            ranks.int32s()[self.order[rank]] = rank + 1
            self.job.tick(1)
        return ranks
