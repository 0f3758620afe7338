"""Marks the edges from which, or to which, most of the network cannot be driven."""

from cython import address, bint, declare, nogil, p_char, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, Sections, int32, int64

# A piece with fewer edges than this, and under a tenth of the largest's, is an island.
LARGE_PIECE = declare(int64, 1000)


def add_islands(road: RoadGraph, sections: Sections) -> None:
    """Adds the section that marks the islands.

    Two opposites count as one edge. One that joins two pieces is an island. If half of the open
    edges or more would be islands, as on rivers, then none is.
    """
    job, is_island = sections.job, declare(p_char)
    sections.add("islands", address(is_island), road.edge_count, 1)
    pieces = Pieces(road, job)
    sizes = pieces.int32s(road.vertex_count)
    largest: int64 = 0
    mainland_lead: int64 = 0
    with nogil:
        for vertex in range(road.vertex_count):
            if pieces.numbers[vertex] == 0:
                pieces.search_from(vertex)
        for edge in range(road.edge_count):
            piece = pieces.piece_of(edge)
            if piece != NONE and is_open_street(road, edge):
                sizes[piece] += 1
                largest = max(largest, sizes[piece])
            job.tick(1)
        for edge in range(road.edge_count):
            piece = pieces.piece_of(edge)
            is_island[edge] = piece == NONE or (
                sizes[piece] < LARGE_PIECE and 10 * sizes[piece] < largest
            )
            if is_open_street(road, edge):
                mainland_lead += -1 if is_island[edge] else 1
            job.tick(1)
        for edge in range(road.edge_count if mainland_lead <= 0 else 0):
            is_island[edge] = False
            job.tick(1)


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
