"""The graph while a hierarchy is built, and then the hierarchy itself.

A contracted vertex keeps its lists as they were at that moment: they are its upward arcs.
"""

from cython import NULL, address, bint, cast, declare, double, nogil, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT, Graph
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    LIVE,
    NEEDLESS,
    RETIRED,
    UNRANKED,
    Adjacency,
    Arc,
    Neighbour,
    Vertex,
)
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    Slabs,
    capacity_for,
    growing,
    int32,
)

SHORT_LIST = declare(int32, 8)
MOST_HOPS = declare(int32, (1 << 30) - 1)


def is_symmetric(graph: Graph) -> bint:
    for row in range(graph.row_count):
        edge = graph.edges + row
        if edge.cost != edge.reverse_cost and edge.source != edge.target:
            return False
        graph.job.tick(1)
    return True


class Overlay(Kernel):
    """A directed graph whose edges all cost the same both ways is built as an undirected one, in
    half the time. It is then `mirrored`: each of its arcs stands for two.
    """

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.is_mirrored = graph.directed and is_symmetric(graph)
        self.directed = graph.directed and not self.is_mirrored
        self.incoming = IN if self.directed else OUT
        self.allocate(address(self.vertices), graph.vertex_count, sizeof(Vertex))
        self.rank = self.filled_int32s(graph.vertex_count, UNRANKED)
        self.order = self.int32s(graph.vertex_count)
        self.from_graph = self.filled_int32s(graph.vertex_count, NONE)
        self.to_graph = self.int32s(graph.vertex_count)
        self.arc_memory = growing(self.job, address(self.arcs), sizeof(Arc))
        self.slabs = Slabs(self.job, sizeof(Neighbour))
        self.arc_count = self.ranked_count = 0
        # More than rounding can add to or take from any path: a share of all costs together.
        self.margin = 0.0
        self.job.begin("linking edges", graph.row_count)
        self.add_edges()
        self.input_arc_count = self.arc_count

    @property
    def has_core(self) -> bool:
        return self.ranked_count < self.graph.vertex_count

    def add_edges(self) -> int32:
        """Numbers the vertices depth first and adds their arcs in that order.

        What is close on the map is then close in memory, whatever the order of the rows.
        """
        graph = self.graph
        scratch = Kernel(self.job)
        # Lists of incidences, 2 * row + end, through `following`.
        first = scratch.filled_int32s(graph.vertex_count, NONE)
        following = scratch.int32s(2 * graph.row_count)
        stack = scratch.int32s(graph.vertex_count)
        numbered: int32 = 0
        with nogil:
            for row in range(graph.row_count - 1, -1, -1):
                edge = graph.edges + row
                self.job.tick(1)
                if edge.source != edge.target:
                    following[2 * row], first[edge.source] = first[edge.source], 2 * row
                    following[2 * row + 1], first[edge.target] = first[edge.target], 2 * row + 1
            for root in range(graph.vertex_count):
                depth = 0
                if self.from_graph[root] == NONE:
                    self.from_graph[root], self.to_graph[numbered], stack[0] = numbered, root, root
                    numbered += 1
                    depth = 1
                while depth > 0:
                    depth -= 1
                    incidence = first[stack[depth]]
                    first[stack[depth]] = NONE
                    while incidence != NONE:
                        edge = graph.edges + (incidence >> 1)
                        other = edge.source if incidence & 1 else edge.target
                        if self.from_graph[other] == NONE:
                            self.from_graph[other], self.to_graph[numbered] = numbered, other
                            stack[depth] = other
                            numbered += 1
                            depth += 1
                        if first[other] != NONE:
                            self.add_edge(incidence >> 1)
                        incidence = following[incidence]
                        self.job.tick(1)
        return 0

    def add_edge(self, row: int32) -> int32:
        """An infinite arc lies on no route, so it is left out."""
        edge = self.graph.edges + row
        source, target = self.from_graph[edge.source], self.from_graph[edge.target]
        # fabs turns -0.0 into 0.0: the stored format gives the sign a meaning.
        forward: double = fabs(edge.cost) if edge.cost >= 0 else INFINITY
        backward: double = fabs(edge.reverse_cost) if edge.reverse_cost >= 0 else INFINITY
        if not self.directed:
            forward, backward = min(forward, backward), INFINITY
        if forward < INFINITY:
            self.add_arc(source, target, forward, NONE, row)
        if backward < INFINITY:
            self.add_arc(target, source, backward, NONE, row)
        return self.job.advance(1)

    def add_arc(
        self,
        tail: int32,
        head: int32,
        cost: double,
        first: int32,
        second: int32,
    ) -> int32:
        """Appends an arc even beside a parallel one; `tidy` settles that."""
        self.arc_memory.hold(self.arc_count + 1)
        self.job.check_count(self.arc_count + 1, b"arcs and shortcuts")
        arc = self.arcs + self.arc_count
        arc.tail, arc.head, arc.cost, arc.first, arc.second = tail, head, cost, first, second
        arc.hops, arc.state = 1, LIVE
        if first == NONE:
            self.margin += cost * 1e-12
        else:
            arc.hops = min(self.arcs[first].hops + self.arcs[second].hops, MOST_HOPS)
        self.attach(self.vertices[tail].side + OUT, head, cost)
        self.attach(self.vertices[head].side + self.incoming, tail, cost)
        self.arc_count += 1
        return 0

    def add_shortcut(self, middle: int32, first: int32, second: int32) -> int32:
        tail, head = self.across(first, middle), self.across(second, middle)
        if not self.directed and self.to_graph[tail] > self.to_graph[head]:
            tail, head, first, second = head, tail, second, first
        return self.add_arc(
            tail, head, self.arcs[first].cost + self.arcs[second].cost, first, second
        )

    def attach(self, adjacency: pointer[Adjacency], vertex: int32, cost: double) -> int32:
        if 0 < adjacency.count == adjacency.capacity <= SHORT_LIST and self.ranked_count > 0:
            # A shortcut mostly takes the place of an arc to the vertex that it passes.
            kept: int32 = 0
            for index in range(adjacency.count):
                adjacency.items[kept] = adjacency.items[index]
                kept += self.rank[adjacency.items[index].vertex] == UNRANKED
            adjacency.count = kept
        if adjacency.count == adjacency.capacity:
            capacity = capacity_for(adjacency.count + 1)
            items = cast(pointer[Neighbour], self.slabs.take(capacity))
            if items == NULL:
                self.job.fail_allocation()
            if adjacency.count > 0:
                memcpy(items, adjacency.items, adjacency.count * sizeof(Neighbour))
            self.slabs.give(adjacency.items, adjacency.capacity)
            adjacency.items, adjacency.capacity = items, capacity
        neighbour = adjacency.items + adjacency.count
        neighbour.vertex, neighbour.cost, neighbour.arc = vertex, cost, self.arc_count
        adjacency.count += 1
        return 0

    def tidy(self, vertex: int32, places: pointer[int32]) -> void:
        """Drops the arcs to contracted vertices, and all but the first cheapest to each other one.

        Both ends see the same arcs in the same order, so they agree without a word between them,
        and only the tail records the outcome. `places` is scratch, one int for each vertex.
        """
        for side in range(self.incoming + 1):
            adjacency = self.vertices[vertex].side + side
            items = adjacency.items
            kept: int32 = 0
            replaced: bint = False
            for index in range(adjacency.count):
                other = items[index].vertex
                if self.rank[other] != UNRANKED:
                    continue
                place = places[other]
                if place < kept and items[place].vertex == other:
                    is_cheaper: bint = items[index].cost < items[place].cost
                    loser = self.arcs + items[place if is_cheaper else index].arc
                    if loser.tail == vertex:
                        loser.state = RETIRED if is_cheaper else NEEDLESS
                    if not is_cheaper:
                        continue
                    items[place].vertex = NONE
                    replaced = True
                places[other] = kept
                items[kept] = items[index]
                kept += 1
            adjacency.count = kept
            if replaced:
                adjacency.count = 0
                for index in range(kept):
                    items[adjacency.count] = items[index]
                    adjacency.count += items[index].vertex != NONE
