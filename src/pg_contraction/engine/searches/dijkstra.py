"""A Dijkstra search on the road graph, whose time and memory follow what it reaches.

Under turn rules the vertices are nodes too, numbered after the states. Routes start and end at
them, and never pass through.
"""

from cython import NULL, address, bint, cast, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves
from cython.cimports.pg_contraction.engine.runtime import (
    BY_KEY_AND_TAG,
    NONE,
    PROBE_STEP,
    Buffer,
    Column,
    Kernel,
    Queued,
    growing,
    heap_pop,
    heap_push,
    int32,
    int64,
    scramble,
)
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.searches.records import Reached


class BoundedDijkstra(Kernel):
    def __init__(self, locator: Locator, side: int32, radius: double, root_count: int64) -> None:
        road, job = locator.road, locator.job
        Kernel.__init__(self, job)
        self.locator, self.road, self.side, self.radius = locator, road, side, radius
        self.start_depths = self.own(root_count).data
        self.moves = Moves(road, job)
        self.first_vertex = road.node_count if road.has_turns else 0
        self.label_memory = growing(job, address(self.labels), sizeof(Reached))
        self.heap_memory = growing(job, address(self.heap), sizeof(Queued))
        self.table = Buffer(job)
        self.settled = Column(job)
        self.count = self.size = self.mask = 0

    def run(self, roots: pointer[int64], begin: int64, end: int64) -> int32:
        """Lists in `settled` the labels of the vertices besides the roots. Ties go to the first."""
        self.count = self.size = self.settled.count = 0
        self.resize(256)
        # Vertices go first, so that each keeps itself where a point lies at it.
        for are_points in range(2):
            for root in range(begin, end):
                if (self.locator.point_named(roots[root]) != NULL) == are_points:
                    self.start_from(root, roots[root])
                self.job.tick(1)
        while self.size > 0:
            entry = self.heap[0]
            heap_pop(self.heap, self.size, BY_KEY_AND_TAG)
            self.size -= 1
            label = self.labels[entry.vertex]
            if entry.key == label.distance and entry.tag == label.root:
                if label.node >= self.first_vertex and label.depth > 0:
                    self.settled.put(entry.vertex)
                self.expand(label)
        return 0

    def start_from(self, root: int32, name: int64) -> int32:
        origin = declare(Reached)
        origin.distance, origin.step, origin.depth, origin.way, origin.root = 0, 0, 0, NONE, root
        location, point = self.locator.location_of(name), self.locator.point_named(name)
        if location > NONE:
            # The vertex at which a point lies is one step from it, along its edge.
            self.start_depths[root] = point != NULL
            way: int32 = NONE if point == NULL else 2 * point.named
            return self.offer(address(origin), self.first_vertex + location, way, 0)
        for is_back in range(0 if location == NONE else 2):
            way = self.locator.points.way_of(point, is_back)
            if not self.locator.points.lies_on(point, way):
                continue
            share = self.locator.points.offset(
                point, self.road.back(way) if self.side == OUT else way
            )
            cost = self.road.step_cost(way, share, NONE)
            if self.side == OUT:
                self.offer(
                    address(origin), way if self.road.has_turns else self.road.head(way), way, cost
                )
                continue
            self.offer(address(origin), self.first_vertex + self.road.tail(way), way, cost)
            if self.road.has_turns:
                self.moves.onto(way)
                for index in range(self.moves.count):
                    move = self.moves.items + index
                    self.offer(
                        address(origin), move.node, way, self.road.step_cost(way, share, move.turn)
                    )
        return 0

    def expand(self, label: Reached) -> int32:
        if not self.road.has_turns:
            self.moves.around(self.side, label.node)
        elif label.node < self.first_vertex:
            way = self.road.last_way(label.node)
            if self.side == OUT:
                self.offer(address(label), self.first_vertex + self.road.head(way), NONE, 0)
            else:
                self.offer(
                    address(label),
                    self.first_vertex + self.road.tail(way),
                    way,
                    self.road.cost(way),
                )
            self.moves.around(self.side, label.node)
        elif label.depth == self.start_depths[label.root]:
            self.moves.at_vertex(self.side, label.node - self.first_vertex)
        else:
            return 0
        for index in range(self.moves.count):
            move = self.moves.items + index
            self.offer(address(label), move.node, move.way, move.cost)
        return 0

    def offer(self, origin: pointer[Reached], node: int32, way: int32, cost: double) -> int32:
        """Offers a node a label.

        Without a way it is no step, and the node takes over the origin's last one.
        """
        distance = origin.distance + cost
        if distance > self.radius or distance == INFINITY:
            return 0
        if (
            2 * self.count > cast(int64, self.mask)
            and cast(int64, self.mask) < self.first_vertex + self.road.vertex_count
        ):
            self.resize(4 * (self.mask + 1))
        slot = self.slot_for(node)
        if slot[0] == 0:
            self.label_memory.hold(self.count + 1)
            self.count += 1
            slot[0] = self.count
        else:
            known = self.labels + slot[0] - 1
            is_root: bint = (
                known.depth == self.start_depths[known.root] and node >= self.first_vertex
            )
            if (
                is_root
                or distance > known.distance
                or (distance == known.distance and origin.root >= known.root)
            ):
                return 0
        label = self.labels + slot[0] - 1
        label[0] = origin[0]
        label.node, label.distance = node, distance
        if way != NONE:
            label.way, label.step, label.depth = way, cost, origin.depth + 1
        self.heap_memory.hold(self.size + 1)
        heap_push(self.heap, self.size, distance, slot[0] - 1, origin.root, BY_KEY_AND_TAG)
        self.size += 1
        return 0

    def slot_for(self, node: int32) -> pointer[int32]:
        """Returns a node's slot, which holds its label plus one.

        Once there is a slot for each node, none collide.
        """
        slots = self.table.int32s()
        if cast(int64, self.mask) >= self.first_vertex + self.road.vertex_count:
            return slots + node
        slot = (scramble(node >> 4) + (node & 15)) & self.mask
        while slots[slot] != 0 and self.labels[slots[slot] - 1].node != node:
            slot = (slot + PROBE_STEP) & self.mask
        return slots + slot

    def resize(self, slots: int64) -> int32:
        self.table.clear(4 * slots)
        self.mask = slots - 1
        for label in range(self.count):
            self.slot_for(self.labels[label].node)[0] = label + 1
            self.job.tick(1)
        return 0
