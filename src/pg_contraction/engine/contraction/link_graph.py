"""The graph that dead end and linear contraction work on.

All arcs between two vertices form one link, so that counting neighbours needs no scan. Nothing is
erased: dead links and shortcuts are the record of who absorbed whom.
"""

from cython import address, bint, cast, declare, double, nogil, pointer, sizeof, void
from cython.cimports.pg_contraction.engine.contraction.records import Link, Node, Shortcut
from cython.cimports.pg_contraction.engine.graph.input_graph import Follower, Graph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Kernel,
    distinct_ids,
    find_id,
    growing,
    int32,
    int64,
    prefetch,
    scramble,
    uint64,
)

# A vertex that has had more links is a hub. Only links between two hubs are in the hash table.
LONGEST_SCAN = declare(int32, 16)


class LinkGraph(Kernel):
    """The graph that contraction works on, with one link for each pair of neighbours.

    A `Linker` may fill it while the graph is read. `complete` readies it for contraction.
    """

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.graph = graph
        self.link_count = self.shortcut_count = self.change_count = self.removed_count = 0
        self.node_count = self.rows_seen = self.hashed_count = 0
        self.node_memory = growing(self.job, address(self.nodes), sizeof(Node))
        self.link_memory = growing(self.job, address(self.links), sizeof(Link))
        self.pin_memory = growing(self.job, address(self.pinned), 1)
        self.table, self.mask = Buffer(self.job, 256 * 4), 255

    def complete(self, forbidden: object, forbidden_edges: object) -> None:
        self.job.begin("linking edges", self.graph.row_count - self.rows_seen)
        with nogil:
            self.catch_up()
        vertices: int64 = self.node_count
        self.allocate(address(self.shortcuts), 2 * vertices, sizeof(Shortcut))
        self.removed = self.flags(vertices)
        self.changes = self.int32s(self.link_count + vertices)
        self.graph.mark(forbidden, self.pinned)
        self.pin_ends(forbidden_edges)

    def pin_ends(self, edge_ids: object) -> None:
        wanted = distinct_ids(self.job, edge_ids)
        if wanted.count == 0:
            return
        for row in range(self.graph.row_count):
            edge = self.graph.edges + row
            if edge.source != NONE and find_id(wanted.int64s(), wanted.count, edge.id) != NONE:
                self.pinned[edge.source] = self.pinned[edge.target] = True
            self.job.tick(1)

    def make_room(self) -> int32:
        vertices: int64 = self.graph.vertex_count
        # Removing a vertex adds at most one link and two shortcuts.
        most_links = self.graph.edge_count + vertices
        self.node_memory.hold(vertices)
        self.link_memory.hold(most_links)
        self.pin_memory.hold(vertices)
        return 0

    def catch_up(self) -> int32:
        self.make_room()
        for vertex in range(self.node_count, self.graph.vertex_count):
            node = self.nodes + vertex
            node.first_link = node.first_held = NONE
            node.links = node.neighbours = node.in_neighbours = node.out_neighbours = 0
            self.pinned[vertex] = False
            self.job.tick(1)
        first_row = self.rows_seen
        self.node_count, self.rows_seen = self.graph.vertex_count, self.graph.row_count
        for row in range(first_row, self.rows_seen):
            self.job.advance(1)
            edge = self.graph.edges + row
            if row + 8 < self.graph.row_count and edge[8].source != NONE:
                prefetch(self.nodes + edge[8].source)
                prefetch(self.nodes + edge[8].target)
            if edge.source == NONE:
                continue
            if edge.source == edge.target:
                self.pinned[edge.source] = True
                continue
            if edge.cost >= 0 or edge.reverse_cost >= 0:
                link = self.link_between(edge.source, edge.target)
                if edge.cost >= 0:
                    self.add_leg(link, edge.source, 2 * row)
                if edge.reverse_cost >= 0:
                    self.add_leg(link, edge.target, 2 * row + 1)
        return 0

    def link_between(self, one: int32, other: int32) -> int32:
        """Finds the link of two remaining vertices, or makes an empty one."""
        if self.nodes[one].links > self.nodes[other].links:
            one, other = other, one
        if self.nodes[one].links > LONGEST_SCAN:
            index = self.slot_for(min(one, other), max(one, other))[0] - 1
        else:
            index = self.nodes[one].first_link
            while index != NONE and self.across(index, one) != other:
                index = self.following(index, one)
        return self.new_link(min(one, other), max(one, other)) if index == NONE else index

    def new_link(self, low: int32, high: int32) -> int32:
        index = self.link_count
        self.link_count += 1
        link = self.links + index
        link.end[0], link.end[1] = low, high
        for side in range(2):
            node = self.nodes + link.end[side]
            link.next[side] = node.first_link
            link.cheapest[side] = link.first_shortcut[side] = NONE
            node.first_link = index
            node.links += 1
            node.neighbours += 1
        for side in range(2):
            # A new hub brings all its links, and an old one just this.
            vertex, listed = link.end[side], index
            while listed != NONE and self.nodes[vertex].links > LONGEST_SCAN:
                self.hash_if_between_hubs(listed)
                is_new_hub: bint = self.nodes[vertex].links == LONGEST_SCAN + 1
                listed = self.following(listed, vertex) if is_new_hub else NONE
        if 2 * self.hashed_count > self.mask:
            self.mask, self.hashed_count = 4 * self.mask + 3, 0
            self.table.clear(4 * (self.mask + 1))
            for listed in range(self.link_count):
                self.hash_if_between_hubs(listed)
                self.job.tick(1)
        return index

    def hash_if_between_hubs(self, link: int32) -> void:
        low, high = self.links[link].end[0], self.links[link].end[1]
        if min(self.nodes[low].links, self.nodes[high].links) > LONGEST_SCAN:
            slot = self.slot_for(low, high)
            self.hashed_count += slot[0] == 0
            slot[0] = link + 1

    def slot_for(self, low: int32, high: int32) -> pointer[int32]:
        """Returns the slot for the link of two hubs.

        It holds that link plus one, or zero for none.
        """
        slots = self.table.int32s()
        slot = scramble((cast(uint64, low) << 32 | high) ^ self.graph.seed) & self.mask
        while slots[slot] != 0:
            link = self.links + slots[slot] - 1
            if link.end[0] == low and link.end[1] == high:
                break
            slot = (slot + 1) & self.mask
        return slots + slot

    def first_link(self, vertex: int32) -> int32:
        """Returns a vertex's first link to a remaining neighbour, or NONE.

        `next_link` gives the others.
        """
        return self.skip_dead(self.nodes[vertex].first_link, vertex)

    def next_link(self, link: int32, vertex: int32) -> int32:
        return self.skip_dead(self.following(link, vertex), vertex)

    def skip_dead(self, link: int32, vertex: int32) -> int32:
        while link != NONE and self.removed[self.across(link, vertex)]:
            link = self.following(link, vertex)
        return link

    def leg_cost(self, leg: int32) -> double:
        if leg < 0:
            return self.shortcuts[-2 - leg].cost
        edge = self.graph.edges + (leg >> 1)
        return edge.reverse_cost if leg & 1 else edge.cost

    def add_leg(self, link: int32, source: int32, leg: int32) -> void:
        """Adds an input arc or a shortcut."""
        cheapest = self.links[link].cheapest + self.way(link, source)
        if cheapest[0] == NONE:
            self.nodes[source].out_neighbours += 1
            self.nodes[self.across(link, source)].in_neighbours += 1
            cheapest[0] = leg
        elif self.leg_cost(leg) < self.leg_cost(cheapest[0]):
            cheapest[0] = leg

    def add_shortcut(self, middle: int32, link_in: int32, link_out: int32) -> int32:
        """Bridges `middle` from one of its links to another, if that way is passable."""
        source, target = self.across(link_in, middle), self.across(link_out, middle)
        way_in, way_out = self.way(link_in, source), self.way(link_out, middle)
        first, second = self.links + link_in, self.links + link_out
        if first.cheapest[way_in] == NONE or second.cheapest[way_out] == NONE:
            return 0
        index = self.shortcut_count
        self.shortcut_count += 1
        shortcut = self.shortcuts + index
        shortcut.source, shortcut.middle, shortcut.target = source, middle, target
        shortcut.cheapest[0] = first.cheapest[way_in]
        shortcut.cheapest[1] = second.cheapest[way_out]
        shortcut.first_shortcut[0] = first.first_shortcut[way_in]
        shortcut.first_shortcut[1] = second.first_shortcut[way_out]
        shortcut.cost = self.leg_cost(shortcut.cheapest[0]) + self.leg_cost(shortcut.cheapest[1])
        link = self.link_between(source, target)
        self.add_leg(link, source, -2 - index)
        parallels = self.links[link].first_shortcut + self.way(link, source)
        shortcut.next_parallel = parallels[0]
        parallels[0] = index
        return 0

    def hand_over(self, link: int32, heir: int32) -> void:
        """Lets `heir` hold the link's other end, and all that this end and the link hold."""
        self.links[link].next_held = self.nodes[heir].first_held
        self.nodes[heir].first_held = link

    def remove(self, vertex: int32) -> int32:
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

    def remains(self, source: int32, target: int32) -> bint:
        return source != NONE and not self.removed[source] and not self.removed[target]


class Linker(Follower):
    """Fills a LinkGraph as its rows arrive.

    It is a class of its own, since LinkGraph's methods could not be inlined if it overrode any.
    """

    def __init__(self, linked: LinkGraph) -> None:
        self.linked = linked

    def catch_up(self) -> int32:
        return self.linked.catch_up()
