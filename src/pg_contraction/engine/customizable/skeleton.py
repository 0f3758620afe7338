"""The nodes' neighbours, without directions, costs, loops or repeats."""

from cython import cast, declare, double, nogil
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import Moves, RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, Sections, int32, int64

from pg_contraction.errors import LimitError

CHORDAL_ARC_BYTES = declare(double, 32)


class Skeleton(Kernel):
    def __init__(self, sections: Sections) -> None:
        Kernel.__init__(self, sections.job)
        self.road = RoadGraph(sections, True)
        self.count = self.road.node_count
        self.bounds = bounds = self.int64s(self.count + 2)
        self.neighbours = neighbours = self.int32s(
            2 * max(self.road.turn_count, self.road.edge_count)
        )
        moves, scratch = Moves(self.road, self.job), Kernel(self.job)
        last_seen_from = scratch.filled_int32s(self.count, NONE)
        with nogil:
            for is_filling in range(2):
                for node in range(self.count):
                    moves.around(OUT, node)
                    for index in range(moves.count):
                        other = moves.items[index].node
                        # Without turn rules, each edge is a move from both of its ends.
                        if other == node or (other < node and not self.road.has_turns):
                            continue
                        if is_filling:
                            neighbours[bounds[node + 1]], neighbours[bounds[other + 1]] = (
                                other,
                                node,
                            )
                        bounds[node + 2 - is_filling] += 1
                        bounds[other + 2 - is_filling] += 1
                for node in range(0 if is_filling else self.count):
                    bounds[node + 2] += bounds[node + 1]
            kept: int64 = 0
            for node in range(self.count):
                begin, bounds[node] = bounds[node], kept
                for index in range(begin, bounds[node + 1]):
                    if last_seen_from[neighbours[index]] != node:
                        last_seen_from[neighbours[index]], neighbours[kept] = (
                            node,
                            neighbours[index],
                        )
                        kept += 1
                self.job.tick(1 + bounds[node + 1] - begin)
            bounds[self.count] = kept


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
