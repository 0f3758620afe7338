"""Judges alternative routes by SciPy's plain Dijkstra, and tries every via vertex.

It knows no turn rules, and shares no code with the engine.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy
from scipy.sparse import csgraph, csr_matrix

MAX_STRETCH, MAX_OVERLAP, LOCAL_SHARE = 1.25, 0.8, 0.1
SLACK = 1e-9


class Route(NamedTuple):
    vertices: list[int]
    edges: list[int]
    costs: Any  # of the edges


class Checker:
    """Takes arrays of the tails, the heads and the costs of arcs, whose vertices count from 0."""

    def __init__(self, tails: Any, heads: Any, costs: Any) -> None:
        order = numpy.lexsort((costs, heads, tails))
        tails, heads, costs = tails[order], heads[order], costs[order]
        is_first = numpy.append(True, (numpy.diff(tails) != 0) | (numpy.diff(heads) != 0))
        size = int(max(tails.max(), heads.max())) + 1
        # SciPy takes a cost of zero for no arc.
        arcs = numpy.maximum(costs[is_first], 1e-300), (tails[is_first], heads[is_first])
        self.graph = csr_matrix(arcs, shape=(size, size))
        self.reverse = self.graph.T.tocsr()

    def judge(self, routes: Sequence[Route]) -> list[bool]:
        """Returns for each route after the first whether it keeps the three rules."""
        start, end = routes[0].vertices[0], routes[0].vertices[-1]
        least = csgraph.dijkstra(self.graph, indices=start)[end]
        verdicts, used = [], set(routes[0].edges)
        for vertices, edges, costs in routes[1:]:
            is_route = vertices[-1] == end and len(set(edges)) == len(edges) and min(costs) >= 0
            verdicts.append(
                bool(is_route and costs.sum() <= MAX_STRETCH * least * (1 + SLACK))
                and costs[[edge in used for edge in edges]].sum()
                <= MAX_OVERLAP * least * (1 + SLACK)
                and not self.has_detour(
                    vertices, numpy.append(0, costs.cumsum()), LOCAL_SHARE * least
                )
            )
            used |= set(edges)
        return verdicts

    def has_detour(self, vertices: Any, costs: Any, span: float, via: int = -1) -> bool:
        """Returns whether a part of a route that costs up to `span` is no cheapest route.

        `costs` are those from the start to each vertex. With `via`, only parts across it count.
        """
        lasts = numpy.searchsorted(costs, costs + span, "right") - 1
        firsts = numpy.flatnonzero(numpy.append(True, numpy.diff(lasts) > 0))
        if via >= 0:
            firsts = firsts[(firsts < via) & (lasts[firsts] > via)]
        for first in sorted(firsts, key=lambda one: abs(one + lasts[one] - 2 * via)):
            own = costs[lasts[first]] - costs[first]
            least = csgraph.dijkstra(self.graph, indices=vertices[first], limit=own)
            if least[vertices[lasts[first]]] < own - SLACK * costs[-1]:
                return True
        return False

    def has_alternative(self, first: Sequence[int], costs_of_pairs: Any) -> bool:
        """Returns whether the route through some vertex keeps the rules beside a first route.

        `costs_of_pairs(starts, ends)` only serves to rule routes out quickly.
        """
        trees = [
            csgraph.dijkstra(graph, indices=root, return_predecessors=True)
            for graph, root in ((self.graph, first[0]), (self.reverse, first[-1]))
        ]
        (before, parents), (after, children) = trees
        least, totals = before[first[-1]], before + after
        arcs = list(pairwise(first))
        shared = _shared(before, parents, arcs) + _shared(after, children, [a[::-1] for a in arcs])
        vias = numpy.flatnonzero((totals <= MAX_STRETCH * least) & (shared <= MAX_OVERLAP * least))
        # One vertex stands for its plateau, and none at which the route turns round counts.
        vias = vias[(parents[vias] != children[vias]) & (children[parents[vias]] != vias)]
        span = LOCAL_SHARE * least
        for share in 0.5, 0.25, 0.75, 0.1, 0.9:
            starts = _climb(vias, parents, before, share * span)
            ends = _climb(vias, children, after, span - (before[vias] - before[starts]))
            own = totals[vias] - before[starts] - after[ends]
            vias = vias[costs_of_pairs(starts, ends) >= own - SLACK * least]
        for via in vias[numpy.argsort(totals[vias])].tolist():
            head, tail = _path(via, parents)[::-1], _path(via, children)[1:]
            costs = numpy.append(before[head], totals[via] - after[tail])
            is_simple = len({*head, *tail}) == len(costs)
            if is_simple and not self.has_detour(head + tail, costs, span, len(head) - 1):
                return True
        return False


def _shared(distances: Any, parents: Any, arcs: list[tuple[int, int]]) -> Any:
    """Returns for each vertex the cost of those arcs that lie on its way to the tree's root."""
    sums = numpy.zeros(len(parents))
    for tail, head in arcs:
        sums[head] = (distances[head] - distances[tail]) * (parents[head] == tail)
    above = numpy.where(parents < 0, numpy.arange(len(parents)), parents)
    while (above[above] != above).any():
        sums, above = sums + sums[above], above[above]
    return sums


def _climb(vertices: Any, parents: Any, distances: Any, spans: Any) -> Any:
    """Returns for each vertex its furthest ancestor within a span."""
    floors, reached = distances[vertices] - spans, vertices
    while (goes_on := (parents[reached] >= 0) & (distances[parents[reached]] >= floors)).any():
        reached = numpy.where(goes_on, parents[reached], reached)
    return reached


def _path(vertex: int, parents: Any) -> list[int]:
    path = [vertex]
    while parents[path[-1]] >= 0:
        path.append(int(parents[path[-1]]))
    return path
