"""The fewest vertices that part a cell's sources from its sinks, by a maximum flow.

Each vertex carries one unit, from its entry 2 * vertex to its exit 2 * vertex + 1.
"""

from cython import address, declare, pointer, void
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton
from cython.cimports.pg_contraction.engine.customizable.vertex_cut import CUT, SINK, SOURCE
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, ThreadPool, int32, int64

UNSEEN = declare(int32, -2)
OUTSIDE = declare(int32, -3)  # what feeds a source


class VertexCut(Kernel):
    """Its owner fills in the cell: `count`, `bounds`, `neighbours` and `roles`."""

    def __init__(self, skeleton: Skeleton, pool: ThreadPool, worker: int32) -> None:
        Kernel.__init__(self, skeleton.job)
        most: int64 = skeleton.count
        self.pool, self.worker = pool, worker
        self.bounds = self.int64s(most + 1)
        self.neighbours = self.int32s(skeleton.bounds[most])
        self.roles, self.is_spent = self.flags(most), self.flags(most)
        self.feeders, self.starts = self.int32s(most), self.int32s(most)
        self.parents, self.origins = self.int32s(2 * most + 2), self.int32s(2 * most)
        self.queue = self.int32s(2 * most)

    def find(self, most: int32) -> int32:
        """Gives them the role CUT and returns their number, or NONE if it exceeds `most`."""
        start_count: int32 = 0
        self.source_side = 0
        for vertex in range(self.count):
            if self.must_stop(vertex):
                return NONE
            self.feeders[vertex] = NONE
            self.parents[2 * vertex] = self.parents[2 * vertex + 1] = UNSEEN
            if self.roles[vertex] == SOURCE:
                # A path can start at its last source, so those inside play no part.
                self.parents[2 * vertex] = self.parents[2 * vertex + 1] = NONE
                self.source_side += 1
                for index in range(self.bounds[vertex], self.bounds[vertex + 1]):
                    if self.roles[self.neighbours[index]] != SOURCE:
                        self.parents[2 * vertex + 1], self.starts[start_count] = UNSEEN, vertex
                        start_count += 1
                        self.source_side -= 1
                        break
        flow: int32 = 0
        visited = declare(int32, 0)
        while True:
            paths = self.search(start_count, address(visited))
            flow += paths
            if flow > most or self.pool.must_stop(self.worker, visited):
                return NONE
            if paths == 0:
                break
            for index in range(start_count, visited):
                self.parents[self.queue[index]] = UNSEEN
        for index in range(visited):
            node = self.queue[index]
            if node & 1:
                self.source_side += 1
            elif self.parents[node + 1] == UNSEEN:
                self.roles[node >> 1] = CUT
        return flow

    def search(self, start_count: int32, visited: pointer[int32]) -> int32:
        """Grows a tree from each source at once, and sends a unit along each that finds a sink."""
        parents, origins, queue, feeders = self.parents, self.origins, self.queue, self.feeders
        for index in range(start_count):
            queue[index], origins[index], self.is_spent[index] = (
                2 * self.starts[index],
                index,
                False,
            )
        size: int32 = start_count
        paths: int32 = 0
        taken: int32 = 0
        while taken < size:
            node, origin = queue[taken], origins[taken]
            vertex = node >> 1
            taken += 1
            if self.must_stop(taken):
                break
            if self.is_spent[origin]:
                continue
            if node & 1 == 0:
                # Through a free vertex, or else back along the flow that enters it
                onward: int32 = 2 * (vertex if feeders[vertex] == NONE else feeders[vertex]) + 1
                if feeders[vertex] == OUTSIDE or parents[onward] != UNSEEN:
                    continue
                parents[onward], queue[size], origins[size] = node, onward, origin
                size += 1
                if self.roles[onward >> 1] == SINK:
                    self.augment(onward)
                    self.is_spent[origin] = True
                    paths += 1
                continue
            if feeders[vertex] != NONE and parents[node - 1] == UNSEEN:
                parents[node - 1], queue[size], origins[size] = node, node - 1, origin
                size += 1
            for index in range(self.bounds[vertex], self.bounds[vertex + 1]):
                onward = 2 * self.neighbours[index]
                if parents[onward] == UNSEEN:
                    parents[onward], queue[size], origins[size] = node, onward, origin
                    size += 1
        visited[0] = size
        return paths

    def augment(self, node: int32) -> void:
        while node != NONE:
            parent = self.parents[node]
            if node & 1 == 0:
                if parent == NONE:
                    self.feeders[node >> 1] = OUTSIDE
                else:
                    self.feeders[node >> 1] = NONE if parent == node + 1 else parent >> 1
            node = parent
