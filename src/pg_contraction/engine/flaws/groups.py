"""The connected groups of edges that lack a way from the main pieces, a way to them, or both."""

from collections.abc import Sequence

from cython import address, bint, double, nogil, pointer, void
from cython.cimports.libc.math import INFINITY, NAN
from cython.cimports.pg_contraction.engine.flaws.connectivity import Connectivity
from cython.cimports.pg_contraction.engine.flaws.flaw_rows import FlawRows
from cython.cimports.pg_contraction.engine.flaws.records import ISLAND, SOUND, Found
from cython.cimports.pg_contraction.engine.geometry.intersections import distance_between
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.segment_tree import SegmentTree, TreeSearch
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import Kernel, int32, int64


def add_groups(rows: FlawRows, connectivity: Connectivity, trees: Sequence[SegmentTree]) -> None:
    """Adds the first three kinds of flaw. The `trees` hold all lines between them, if any."""
    road: RoadGraph = rows.road
    job, memory = rows.job, Kernel(rows.job)
    is_listed, kinds_seen = memory.flags(road.edge_count), memory.flags(road.vertex_count)
    has_islands = False
    for first in range(road.edge_count):
        job.tick(1)
        kind = connectivity.kind_of(first)
        if kind == SOUND or is_listed[first]:
            continue
        # The group's own list of edges is the queue of a breadth-first search.
        done = rows.members.count
        is_listed[first] = True
        rows.members.put(first)
        while done < rows.members.count:
            for end in range(2):
                vertex = road.tail(2 * rows.members.int64s()[done] + end)
                if kinds_seen[vertex] >> kind & 1:
                    continue
                kinds_seen[vertex] |= 1 << kind
                for index in range(road.way_bounds[vertex], road.way_bounds[vertex + 1]):
                    edge = road.ways[index] >> 1
                    if not is_listed[edge] and connectivity.kind_of(edge) == kind:
                        is_listed[edge] = True
                        rows.members.put(edge)
                    job.tick(1)
            done += 1
        rows.add(kind).distance = INFINITY if kind == ISLAND and trees else NAN
        has_islands |= kind == ISLAND
    for tree in trees if has_islands else ():
        search = NearestMain(tree, connectivity)
        with nogil:
            for index in range(rows.count):
                if rows.found[index].kind == ISLAND:
                    search.measure(rows, rows.found + index)


class NearestMain(TreeSearch):
    """Searches one tree for the main edge that is nearest to an island.

    The trees are parted by the islands of the last build, and costs may have changed since.
    """

    def __init__(self, tree: SegmentTree, connectivity: Connectivity) -> None:
        TreeSearch.__init__(self, tree, connectivity.job)
        self.connectivity, self.taken = connectivity, self.int64s(tree.box_count)
        for index in range(tree.counts[0]):
            if not connectivity.is_main(tree.segments[index].line):
                self.take_out(index, 1)
            self.job.tick(1)

    def measure(self, rows: FlawRows, island: pointer[Found]) -> int32:
        """Lowers an island's distance to that of this tree's nearest main edge."""
        self.nearest = island.distance
        for index in range(island.first, island.first + island.count):
            bounds = rows.lines.bounds + rows.members.int64s()[index]
            for start in range(bounds[0], bounds[1] - 1 if self.nearest > 0 else 0):
                self.own, self.half_length = rows.lines.points + start, rows.lines.length(start) / 2
                self.narrow_to(self.nearest)
                self.run(rows.lines.spot_on(start, 0.5).at)
        island.distance = self.nearest
        return 0

    def narrow_to(self, nearest: double) -> void:
        """Bounds the search, which is around the segment's middle.

        The 1% is what a frame's distances may be off by.
        """
        radius: double = 1.01 * (nearest + self.half_length)
        self.nearest, self.limit = nearest, radius * radius if nearest > 0 else -1

    def meet(self, index: int64) -> int32:
        segment = self.tree.segments[index]
        other = self.tree.lines.points + segment.start
        is_near: bint = foot_on(address(self.frame), other[0], other[1]).squared <= self.limit
        if is_near and self.connectivity.is_main(segment.line):
            apart = distance_between(self.own, other, self.tree.lines.is_geographic)
            self.narrow_to(min(apart, self.nearest))
        return 0
