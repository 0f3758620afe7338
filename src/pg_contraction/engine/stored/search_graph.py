"""The upward arcs of either kind of hierarchy, as the searches see them.

Nodes are known by position, which is their rank in the order of contraction. In a plain hierarchy,
the arcs that lead up and away from position p are bounds[3p] to bounds[3p + 2], and those that come
down to it are bounds[3p + 1] to bounds[3p + 3]. Two-way arcs lie in the overlap.
"""

from cython import NULL, address, declare, p_double, pointer, sizeof
from cython.cimports.pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import int32
from cython.cimports.pg_contraction.engine.stored.records import Arcs, Halves


class SearchGraph:
    def __init__(self, road: RoadGraph) -> None:
        self.road, sections = road, road.sections
        self.count = sections.bind("positions", address(self.positions), 4)
        self.chordal = ChordalGraph(road) if "ranks" in sections.arrays else None
        sections.bind("bounds", address(self.bounds), 4)
        self.arc_count = sections.bind("halves", address(self.halves), sizeof(Halves))
        for side in range(2):
            arcs: pointer[Arcs] = self.arcs + side
            if self.chordal is None:
                arcs.begin, arcs.end, arcs.stride = self.bounds + side, self.bounds + side + 2, 3
                sections.bind("heads", address(arcs.heads), 4)
                sections.bind("costs", address(arcs.costs), 8)
                if sections.bind("arc_measures", address(arcs.measures), 8) > self.arc_count:
                    arcs.measures += side * self.arc_count
            else:
                arcs.begin, arcs.end, arcs.stride = self.chordal.bounds, self.chordal.bounds + 1, 1
                arcs.heads, self.arc_count = self.chordal.heads, self.chordal.arc_count
                arcs.costs, arcs.measures = self.chordal.costs[side], self.chordal.measures[side]


def add_arc_measures(road: RoadGraph) -> None:
    """Adds the measures of the arcs up, and then those of the arcs down if they may differ."""
    graph, up = SearchGraph(road), declare(p_double)
    sides: int32 = 1 if road.back_measures == NULL else 2
    road.sections.add("arc_measures", address(up), sides * graph.arc_count, 8)
    down = up + (sides - 1) * graph.arc_count
    for arc in range(graph.arc_count):
        lower, upper = graph.halves[arc].lower, graph.halves[arc].upper
        if upper == 0:
            up[arc], down[arc] = road.measure(lower), road.measure(lower ^ 1)
        else:
            up[arc], down[arc] = down[lower] + up[upper - 1], down[upper - 1] + up[lower]
        road.sections.job.tick(1)
