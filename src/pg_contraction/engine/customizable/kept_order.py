"""Mends a nested dissection order for a graph that has changed a little.

In a good order, one end of each edge lies above the other in the elimination tree. A new edge
between two branches would merge them. So one of its ends moves up into the separator that parts the
two, which grows by just that node. A new node goes right below a neighbour.
"""

from cython import address, bint, cast, declare, double, nogil, pointer
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from cython.cimports.pg_contraction.engine.customizable.kept_order import ABOVE, AT, BELOW
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves, RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Job,
    Kernel,
    Sections,
    find_id,
    first_at_least,
    int32,
    int64,
    sort_ids,
)

# At worst they become one clique, which must still be quick to try.
MOST_MOVED = declare(int64, 3000)


def keep_order(old_sections: Sections, sections: Sections) -> bool:
    """Returns false, and adds nothing, if too much has changed."""
    job, mending = sections.job, Mending(old_sections, sections)
    job.begin("mending the order", 0)
    count, ranks, scratch = mending.road.node_count, declare(pointer[int32]), Buffer(job)
    with nogil:
        mending.anchor_all()
    if mending.moved > min(MOST_MOVED, count // 10):
        return False
    keys, order = mending.int64s(count), mending.int32s(count)
    sections.add("ranks", address(ranks), count, 4)
    with nogil:
        for node in range(count):
            keys[node] = 4 * cast(int64, mending.anchors[node] + 1) + mending.tiers[node]
            order[node] = node
            job.tick(1)
        sort_ids(keys, order, count, scratch)
        for rank in range(count):
            ranks[order[rank]] = rank
            job.tick(1)
    return True


class Mending(Kernel):
    def __init__(self, old_sections: Sections, sections: Sections) -> None:
        Kernel.__init__(self, sections.job)
        self.road, self.old_road = (
            RoadGraph(sections, directed=True),
            RoadGraph(old_sections, directed=True),
        )
        self.old, self.moves = ChordalGraph(self.old_road), Moves(self.road, self.job)
        self.anchors, self.tiers = (
            self.int32s(self.road.node_count),
            self.flags(self.road.node_count),
        )
        self.lowest = self.filled_int32s(self.old.count, self.old.count)
        self.waiting, self.moved, self.old_vertex = Column(self.job), 0, 0

    def old_node(self, node: int32) -> int32:
        """Returns a node's number in the old graph, or NONE for a new one.

        A wrong guess would cost speed, and nothing else.
        """
        if not self.road.has_turns:
            # The nodes are asked for in the order of their ids, so one pass over the old ids does.
            ids, last = self.old_road.ids, self.old_road.vertex_count - 1
            while self.old_vertex < last and ids[self.old_vertex] < self.road.ids[node]:
                self.old_vertex += 1
            return self.old_vertex if ids[self.old_vertex] == self.road.ids[node] else NONE
        way, prefix = self.road.last_way(node), node - 2 * self.road.edge_count
        old_way = self.old_way(way)
        if prefix < 0 or old_way == NONE:
            return old_way
        prefix -= first_at_least(self.road.prefix_ways, 0, self.road.prefix_count, way)
        prefix += first_at_least(self.old_road.prefix_ways, 0, self.old_road.prefix_count, old_way)
        if prefix < self.old_road.prefix_count and self.old_road.prefix_ways[prefix] == old_way:
            return 2 * self.old_road.edge_count + prefix
        return NONE

    def old_way(self, way: int32) -> int32:
        edge = find_id(
            self.old_road.edge_ids, self.old_road.edge_count, self.road.edge_ids[way >> 1]
        )
        return NONE if edge == NONE else 2 * edge + (way & 1)

    def anchor_all(self) -> int32:
        # Positions are in postorder, so a subtree is a range of them.
        for position in range(self.old.count):
            self.lowest[position], parent = (
                min(self.lowest[position], position),
                self.old.parent(position),
            )
            if parent != NONE:
                self.lowest[parent] = min(self.lowest[parent], self.lowest[position])
            self.job.tick(1)
        for node in range(self.road.node_count):
            known = self.old_node(node)
            self.anchors[node] = NONE if known == NONE else self.old.positions[known]
            self.tiers[node] = BELOW if known == NONE else AT
            self.moved += known == NONE
            self.job.tick(2)
        for node in range(self.road.node_count):
            if self.moved > MOST_MOVED:
                break
            if self.anchors[node] != NONE:
                self.spread_from(node)
        return 0

    def spread_from(self, node: int32) -> int32:
        """Mends a node's edges, and those of the new nodes that it leads to."""
        self.waiting.put(node)
        while self.waiting.count > 0:
            self.waiting.count -= 1
            node = self.waiting.int64s()[self.waiting.count]
            self.moves.around(OUT, node)
            for index in range(self.moves.count):
                other = self.moves.items[index].node
                if self.anchors[other] == NONE:
                    self.anchors[other] = self.anchors[node]
                    self.waiting.put(other)
                else:
                    self.separate(node, other)
        return 0

    def separate(self, one: int32, other: int32) -> int32:
        """Moves nodes up in the order so that new edges join no separate cells.

        A node that moves up stays above or below all its other neighbours.
        """
        low, high = (
            min(self.anchors[one], self.anchors[other]),
            max(self.anchors[one], self.anchors[other]),
        )
        above = high
        while above != NONE and not self.covers(above, low):
            above = self.old.parent(above)
            self.job.tick(1)
        if above not in (high, NONE):
            # A separator's own node would leave a gap, so a new or a lowly one is better.
            is_lower: bint = (
                self.old.depths[self.anchors[one]] > self.old.depths[self.anchors[other]]
            )
            if self.tiers[one] != self.tiers[other]:
                is_lower = self.tiers[other] == AT or self.tiers[one] == ABOVE
            mover = one if is_lower else other
            self.anchors[mover], self.tiers[mover] = above, ABOVE
            self.moved += 1
        return 0

    def covers(self, upper: int32, lower: int32) -> bint:
        return self.lowest[upper] <= lower <= upper


def search_work(sections: Sections, job: Job) -> float:
    """Returns the mean number of nodes and arcs that an upward search visits."""
    graph = ChordalGraph(RoadGraph(sections, directed=True))
    memory = Buffer(job, 8 * graph.count)
    work = memory.doubles()
    total: double = 0
    for position in range(graph.count - 1, -1, -1):
        parent = graph.parent(position)
        work[position] = 1 + graph.bounds[position + 1] - graph.bounds[position]
        work[position] += 0 if parent == NONE else work[parent]
        total += work[position]
        job.tick(1)
    return total / max(graph.count, 1)
