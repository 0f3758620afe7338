"""Marks the edges from which, or to which, most of the network cannot be driven."""

from cython import address, bint, declare, nogil, p_char, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, int32, int64

# A piece with fewer edges than this, and under a tenth of the largest's, is an island.
LARGE_PIECE = declare(int64, 1000)


def is_open_street(road: RoadGraph, edge: int32) -> bint:
    cheaper = min(road.cost(2 * edge), road.cost(road.back(2 * edge)))
    return cheaper < INFINITY and road.street(edge) == edge


class Pieces(Kernel):
    """Finds the strongly connected components, by Tarjan's search with a stack of its own."""

    def __init__(self, road: RoadGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.road, count = road, road.vertex_count
        self.pieces = self.filled_int32s(count, NONE)
        self.numbers, self.lowest = self.int32s(count), self.int32s(count)
        self.cursors = self.int32s(count)
        self.path, self.waiting = self.int32s(count), self.int32s(count)
        self.visits = self.depth = self.waiting_count = 0

    def mark_islands(self, is_island: p_char) -> int32:
        """Sets a flag for each edge, and counts the open streets and the islands among them.

        Two opposites count as one edge. One that joins two pieces is an island. If half of the open
        edges or more would be islands, as on rivers, then none is.
        """
        road, job = self.road, self.job
        sizes = self.int32s(road.vertex_count)
        largest: int64 = 0
        self.street_count = self.island_count = 0
        with nogil:
            for vertex in range(road.vertex_count):
                if self.numbers[vertex] == 0:
                    self.search_from(vertex)
            for edge in range(road.edge_count):
                piece = self.piece_of(edge)
                if piece != NONE and is_open_street(road, edge):
                    sizes[piece] += 1
                    largest = max(largest, sizes[piece])
                job.tick(1)
            for edge in range(road.edge_count):
                piece = self.piece_of(edge)
                is_island[edge] = piece == NONE or (
                    sizes[piece] < LARGE_PIECE and 10 * sizes[piece] < largest
                )
                if is_open_street(road, edge):
                    self.street_count += 1
                    self.island_count += is_island[edge]
                job.tick(1)
            self.is_mostly_islands = 2 * self.island_count >= self.street_count > 0
            if 2 * self.island_count >= self.street_count:
                self.island_count = 0
                for edge in range(road.edge_count):
                    is_island[edge] = False
                    job.tick(1)
        return 0

    def search_from(self, root: int32) -> int32:
        self.enter(root)
        while self.depth > 0:
            self.job.tick(1)
            vertex = self.path[self.depth - 1]
            if self.cursors[vertex] == self.road.way_bounds[vertex + 1]:
                self.leave(vertex)
                continue
            way = self.road.ways[self.cursors[vertex]]
            self.cursors[vertex] += 1
            head = self.road.head(way)
            if self.road.cost(way) == INFINITY or self.pieces[head] != NONE:
                continue
            if self.numbers[head] == 0:
                self.enter(head)
            else:
                self.lowest[vertex] = min(self.lowest[vertex], self.numbers[head])
        return 0

    def enter(self, vertex: int32) -> void:
        self.visits += 1
        self.numbers[vertex] = self.lowest[vertex] = self.visits
        self.cursors[vertex] = self.road.way_bounds[vertex]
        self.path[self.depth] = self.waiting[self.waiting_count] = vertex
        self.depth += 1
        self.waiting_count += 1

    def leave(self, vertex: int32) -> int32:
        self.depth -= 1
        if self.lowest[vertex] < self.numbers[vertex]:
            parent = self.path[self.depth - 1]
            self.lowest[parent] = min(self.lowest[parent], self.lowest[vertex])
            return 0
        while self.pieces[vertex] == NONE:
            self.waiting_count -= 1
            self.pieces[self.waiting[self.waiting_count]] = vertex
            self.job.tick(1)
        return 0

    def piece_of(self, edge: int32) -> int32:
        """Returns the component that holds both ends of an edge, or NONE."""
        source, target = self.road.tail(2 * edge), self.road.head(2 * edge)
        if source == NONE or self.pieces[source] != self.pieces[target]:
            return NONE
        return self.pieces[source]


def find_islands(road: RoadGraph, is_stored: bint) -> tuple[int, int]:
    """Returns the numbers of open streets on islands, and in all. It may also add their section."""
    pieces, is_island = Pieces(road, road.sections.job), declare(p_char)
    if is_stored:
        road.sections.add("islands", address(is_island), road.edge_count, 1)
    pieces.mark_islands(is_island if is_stored else pieces.flags(road.edge_count))
    return pieces.island_count, pieces.street_count
