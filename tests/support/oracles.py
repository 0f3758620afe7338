"""What the answers should be, worked out without the engine."""

import math
from collections import defaultdict
from itertools import pairwise

import networkx as nx
import pytest


def arcs_of(edges, directed):
    """(edge id, tail, head, cost) for every way that can be walked."""
    for number, source, target, cost, reverse_cost in edges:
        for tail, head, weight in ((source, target, cost), (target, source, reverse_cost)):
            if weight >= 0:
                yield number, tail, head, weight
                if not directed:
                    yield number, head, tail, weight


def digraph(edges, directed):
    graph = nx.DiGraph()
    for _, tail, head, cost in arcs_of(edges, directed):
        graph.add_nodes_from((tail, head))
        if cost < graph.get_edge_data(tail, head, {"weight": math.inf})["weight"]:
            graph.add_edge(tail, head, weight=cost)
    return graph


def distances(graph, source):
    return nx.single_source_dijkstra_path_length(graph, source)


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def shortcut_edges(rows):
    return [(row[1], row[3], row[4], row[5], -1) for row in rows if row[0] == "e"]


def assert_distances_kept(edges, directed, remaining_edges, remaining, sources=None):
    before, after = digraph(edges, directed), digraph(remaining_edges, directed)
    after.add_nodes_from(remaining)
    assert set(after) == remaining
    for source in sources or remaining:
        expected = {
            end: cost for end, cost in distances(before, source).items() if end in remaining
        }
        assert distances(after, source) == close_to(expected)


def assert_climbing_is_exact(edges, directed, rows, sources=None, targets=None):
    """The contract's promise. Vertices without a row are the core."""
    order = defaultdict(lambda: math.inf, {row[1]: row[7] for row in rows if row[0] == "v"})
    plain = digraph(edges, directed)
    whole = digraph([*edges, *shortcut_edges(rows)], directed)
    up = nx.subgraph_view(whole, filter_edge=lambda tail, head: order[tail] <= order[head])
    down = nx.subgraph_view(whole, filter_edge=lambda tail, head: order[tail] >= order[head])
    backward = {target: distances(down.reverse(copy=False), target) for target in targets or plain}
    for source in sources or plain:
        forward, expected = distances(up, source), distances(plain, source)
        for target, above in backward.items():
            best = min((forward[v] + above[v] for v in above if v in forward), default=None)
            assert best == (close_to(expected[target]) if target in expected else None)


def assert_walks(steps, arcs, start, end, total):
    """`steps` of (node, edge, cost, agg_cost) follow `arcs`, a set from `arcs_of`, without loops."""
    assert steps[0][::3] == (start, 0)
    assert tuple(steps[-1]) == (end, -1, 0, close_to(total))
    assert len({step[0] for step in steps}) == len(steps)
    for (node, edge, cost, so_far), following in pairwise(steps):
        assert (edge, node, following[0], cost) in arcs
        assert following[3] == so_far + cost
