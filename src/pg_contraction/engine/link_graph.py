"""The graph that dead end and linear contraction work on.

All arcs between two vertices form one link, so that counting neighbours needs no scan. Nothing is
erased: dead links and shortcuts are the record of who absorbed whom.
"""

from typing import Any

import cython
from cython.cimports.pg_contraction.engine.columns import distinct_ids
from cython.cimports.pg_contraction.engine.graph import Follower, Graph
from cython.cimports.pg_contraction.engine.inline import NONE, PROBE_STEP, scramble, table_put
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel
from cython.cimports.pg_contraction.engine.records import Link, Node, Shortcut
from cython.cimports.pg_contraction.engine.sorting import find_id
from cython.cimports.pg_contraction.engine.system import prefetch


class LinkGraph(Kernel):
    """A `Linker` may fill it while the graph is read. `complete` readies it for contraction."""

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.link_count = self.shortcut_count = self.change_count = self.removed_count = 0
        self.node_count = self.rows_seen = self.mask = 0
        self.node_memory, self.link_memory = Buffer(self.job), Buffer(self.job)
        self.pin_memory, self.table_memory = Buffer(self.job), Buffer(self.job)

    def complete(self, forbidden: Any, forbidden_edges: Any) -> None:
        self.job.begin("linking edges", self.graph.row_count - self.rows_seen)
        with cython.nogil:
            self.catch_up()
        vertices: cython.longlong = self.node_count
        self.shortcuts = cython.cast(
            cython.pointer[Shortcut], self.allocate(2 * vertices, cython.sizeof(Shortcut))
        )
        self.removed = cython.cast(cython.p_char, self.allocate(vertices, 1))
        self.changes = self.ints(self.link_count + vertices)
        self.graph.mark(forbidden, self.pinned)
        self.pin_ends(forbidden_edges)

    def pin_ends(self, edge_ids: Any) -> None:
        wanted = distinct_ids(self.job, edge_ids)
        if wanted.count == 0:
            return
        for row in range(self.graph.row_count):
            edge = self.graph.edges + row
            if edge.source != NONE and find_id(wanted.ints(), wanted.count, edge.id) != NONE:
                self.pinned[edge.source] = self.pinned[edge.target] = True
            self.job.tick(1)

    def make_room(self) -> cython.int:
        vertices: cython.longlong = self.graph.vertex_count
        # Removing a vertex adds at most one link and two shortcuts.
        most_links = self.graph.edge_count + vertices
        self.node_memory.reserve(vertices * cython.sizeof(Node))
        self.nodes = cython.cast(cython.pointer[Node], self.node_memory.data)
        self.link_memory.reserve(most_links * cython.sizeof(Link))
        self.links = cython.cast(cython.pointer[Link], self.link_memory.data)
        self.pin_memory.reserve(vertices)
        self.pinned = self.pin_memory.data
        slots: cython.longlong = self.mask + 1 if self.mask else 16
        while 2 * slots < 3 * most_links:
            slots *= 2
        if cython.cast(cython.ulonglong, slots - 1) != self.mask:
            self.table_memory.clear(4 * slots)
            self.table, self.mask = cython.cast(cython.p_int, self.table_memory.data), slots - 1
            for link in range(self.link_count):
                slot = self.first_slot(self.links[link].end[0], self.links[link].end[1])
                table_put(self.table, self.mask, slot, link + 1)
                self.job.tick(1)
        return 0

    def catch_up(self) -> cython.int:
        self.make_room()
        for vertex in range(self.node_count, self.graph.vertex_count):
            node = self.nodes + vertex
            node.first_link = node.first_held = NONE
            node.neighbours = node.in_neighbours = node.out_neighbours = 0
            self.pinned[vertex] = False
            self.job.tick(1)
        first_row = self.rows_seen
        self.node_count, self.rows_seen = self.graph.vertex_count, self.graph.row_count
        for row in range(first_row, self.rows_seen):
            self.job.advance(1)
            edge = self.graph.edges + row
            if row + 8 < self.graph.row_count and edge[8].source != NONE:
                prefetch(self.table + self.first_slot(edge[8].source, edge[8].target))
                prefetch(self.nodes + edge[8].source)
                prefetch(self.nodes + edge[8].target)
            if edge.source == NONE:
                continue
            if edge.source == edge.target:
                self.pinned[edge.source] = True
                continue
            if edge.cost >= 0:
                self.add_leg(edge.source, edge.target, 2 * row)
            if edge.reverse_cost >= 0:
                self.add_leg(edge.target, edge.source, 2 * row + 1)
        return 0

    def first_slot(self, one: cython.int, other: cython.int) -> cython.ulonglong:
        """Pairs of close vertices get close slots, which saves most of the cache misses."""
        low, high = min(one, other), max(one, other)
        block = cython.cast(cython.ulonglong, low >> 3) << 32 | high >> 3
        return (scramble(block ^ self.graph.seed) + 2 * (high & 7) + (low & 1)) & self.mask

    def link_between(self, one: cython.int, other: cython.int) -> cython.int:
        """Finds the link of two remaining vertices, or makes an empty one."""
        low, high = min(one, other), max(one, other)
        slot = self.first_slot(low, high)
        # A slot holds a link plus one. Fetching that link is needless if an end has none yet.
        may_exist: cython.bint = self.nodes[high].neighbours > 0
        while self.table[slot] != 0:
            link = self.links + self.table[slot] - 1
            if may_exist and link.end[0] == low and link.end[1] == high:
                return self.table[slot] - 1
            slot = (slot + PROBE_STEP) & self.mask
        index = self.link_count
        self.link_count += 1
        self.table[slot] = index + 1
        link = self.links + index
        link.end[0], link.end[1] = low, high
        for side in range(2):
            node = self.nodes + link.end[side]
            link.next[side] = node.first_link
            link.cheapest[side] = link.first_shortcut[side] = NONE
            node.first_link = index
            node.neighbours += 1
        return index

    def first_link(self, vertex: cython.int) -> cython.int:
        """With `next_link`, walks the links to the remaining neighbours, up to NONE."""
        return self.skip_dead(self.nodes[vertex].first_link, vertex)

    def next_link(self, link: cython.int, vertex: cython.int) -> cython.int:
        return self.skip_dead(self.links[link].next[self.links[link].end[1] == vertex], vertex)

    def skip_dead(self, link: cython.int, vertex: cython.int) -> cython.int:
        while link != NONE and self.removed[self.across(link, vertex)]:
            link = self.links[link].next[self.links[link].end[1] == vertex]
        return link

    def leg_cost(self, leg: cython.int) -> cython.double:
        if leg < 0:
            return self.shortcuts[-2 - leg].cost
        edge = self.graph.edges + (leg >> 1)
        return edge.reverse_cost if leg & 1 else edge.cost

    def add_leg(self, source: cython.int, target: cython.int, leg: cython.int) -> cython.int:
        """Adds an input arc or a shortcut, and returns its link."""
        link = self.link_between(source, target)
        cheapest = self.links[link].cheapest + self.way(link, source)
        if cheapest[0] == NONE:
            self.nodes[source].out_neighbours += 1
            self.nodes[target].in_neighbours += 1
            cheapest[0] = leg
        elif self.leg_cost(leg) < self.leg_cost(cheapest[0]):
            cheapest[0] = leg
        return link

    def add_shortcut(
        self, middle: cython.int, link_in: cython.int, link_out: cython.int
    ) -> cython.void:
        """Bridges `middle` from one of its links to another, if that way is passable."""
        source, target = self.across(link_in, middle), self.across(link_out, middle)
        way_in, way_out = self.way(link_in, source), self.way(link_out, middle)
        first, second = self.links + link_in, self.links + link_out
        if first.cheapest[way_in] == NONE or second.cheapest[way_out] == NONE:
            return
        index = self.shortcut_count
        self.shortcut_count += 1
        shortcut = self.shortcuts + index
        shortcut.source, shortcut.middle, shortcut.target = source, middle, target
        shortcut.cheapest[0] = first.cheapest[way_in]
        shortcut.cheapest[1] = second.cheapest[way_out]
        shortcut.first_shortcut[0] = first.first_shortcut[way_in]
        shortcut.first_shortcut[1] = second.first_shortcut[way_out]
        shortcut.cost = self.leg_cost(shortcut.cheapest[0]) + self.leg_cost(shortcut.cheapest[1])
        link = self.add_leg(source, target, -2 - index)
        parallels = self.links[link].first_shortcut + self.way(link, source)
        shortcut.next_parallel = parallels[0]
        parallels[0] = index

    def hand_over(self, link: cython.int, heir: cython.int) -> cython.void:
        """Lets `heir` hold the link's other end, and all that this end and the link hold."""
        self.links[link].next_held = self.nodes[heir].first_held
        self.nodes[heir].first_held = link

    def remove(self, vertex: cython.int) -> cython.int:
        """Takes a vertex out, and logs its neighbours in `changes`."""
        link = self.first_link(vertex)
        while link != NONE:
            neighbour = self.across(link, vertex)
            node = self.nodes + neighbour
            node.neighbours -= 1
            node.in_neighbours -= self.links[link].cheapest[self.way(link, vertex)] != NONE
            node.out_neighbours -= self.links[link].cheapest[self.way(link, neighbour)] != NONE
            self.changes[self.change_count] = neighbour
            self.change_count += 1
            link = self.next_link(link, vertex)
            self.job.tick(1)
        self.removed[vertex] = True
        self.removed_count += 1
        return self.job.advance(1)

    def remains(self, source: cython.int, target: cython.int) -> cython.bint:
        return source != NONE and not self.removed[source] and not self.removed[target]


class Linker(Follower):
    """Apart from LinkGraph, whose methods could not be inlined if it overrode any."""

    def __init__(self, linked: LinkGraph) -> None:
        self.linked = linked

    def catch_up(self) -> cython.int:
        return self.linked.catch_up()
