"""The nodes' neighbours, without directions, costs, loops or repeats."""

from cython import cast, declare, double, nogil, pointer, void
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves, RoadGraph
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, Sections, int32, int64

from pg_contraction.errors import LimitError

CHORDAL_ARC_BYTES = declare(double, 40)


class Skeleton(Kernel):
    def __init__(self, sections: Sections) -> None:
        Kernel.__init__(self, sections.job)
        self.road = RoadGraph(sections, directed=True)
        self.count = self.road.node_count
        self.bounds = self.int64s(self.count + 1)
        self.neighbours = self.int32s(2 * max(self.road.turn_count, self.road.edge_count))
        road, moves, scratch = self.road, Moves(self.road, self.job), Kernel(self.job)
        last_seen_from = scratch.int32s(self.count)
        with nogil:
            for node in range(self.count):
                self.bounds[node + 1], last_seen_from[node] = self.bounds[node], node + 1
                if road.has_turns:
                    for side in range(2):
                        moves.around(side, node)
                        for index in range(moves.count):
                            self.add(node, moves.items[index].node, last_seen_from)
                else:  # each edge is a way from both of its ends
                    for index in range(road.way_bounds[node], road.way_bounds[node + 1]):
                        self.add(node, road.head(road.ways[index]), last_seen_from)
                self.job.tick(1 + self.bounds[node + 1] - self.bounds[node])

    def add(self, node: int32, other: int32, last_seen_from: pointer[int32]) -> void:
        """Adds a neighbour, unless it is there. `last_seen_from` counts the nodes from 1."""
        if last_seen_from[other] != node + 1:
            last_seen_from[other], self.neighbours[self.bounds[node + 1]] = node + 1, other
            self.bounds[node + 1] += 1


def require_arcs(job: Job, count: double) -> int32:
    """Fails unless a chordal graph of that size would fit."""
    try:
        job.require(CHORDAL_ARC_BYTES * count)
        job.check_count(cast(int64, count), b"arcs and shortcuts")
    except LimitError as error:
        error.hint = (
            "If the graph has no small separators, use a plain hierarchy without turn rules."
        )
        raise
    return 0
