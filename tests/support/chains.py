"""Merging without loss, checked against its rules with sets and no engine."""

import math
from collections import Counter, defaultdict

from support.oracles import close_to


def vertices_that_go(edges, directed, forbidden, kinds):
    """Before rings are cut open."""
    ways = defaultdict(list)  # neighbour, may leave, may arrive, kind
    for (_, source, target, cost, back), kind in zip(edges, kinds, strict=True):
        if cost >= 0 or back >= 0:
            ways[source].append((target, cost >= 0, back >= 0, kind))
            ways[target].append((source, back >= 0, cost >= 0, kind))
    gone = set()
    for vertex, rows in ways.items():
        near = {row[0] for row in rows}
        if vertex in forbidden or vertex in near or len(near) != 2:
            continue
        if len(rows) == 2:
            one, other = rows
            if one[3] == other[3] and (not directed or one[1:3] == other[2:0:-1]):
                gone.add(vertex)
        elif directed and len(rows) == 4 and all(row[1] != row[2] for row in rows):
            kind = {row[:2]: row[3] for row in rows}
            u, w = near
            if (
                len(kind) == 4
                and kind[u, False] == kind[w, True]
                and kind[w, False] == kind[u, True]
            ):
                gone.add(vertex)
    return gone


def assert_merged(rows, edges, directed, forbidden=(), kinds=None):
    """Edge ids must be distinct."""
    gone = vertices_that_go(edges, directed, forbidden, kinds or [0] * len(edges))
    by_id = {edge[0]: edge for edge in edges if max(edge[3:]) >= 0}
    assert Counter(number for row in rows for number in row[7]) == Counter(by_id.keys())
    new_ids = [row[0] for row in rows if row[5]]
    assert new_ids == list(range(max([0, *(edge[0] for edge in edges)]) + 1, 2**63)[: len(new_ids)])
    for row in rows:
        _, source, target, cost, back, is_new, vertices, path = row
        assert (vertices[0], vertices[-1], is_new) == (source, target, len(path) > 1)
        assert set(vertices[1:-1]) <= gone
        if {source, target} & gone:
            assert source == target == min(vertices)
        if not is_new:
            assert (tuple(row[:5]), len(vertices)) == (by_id[path[0]], 2)
            continue
        legs = []
        for number, tail, head in zip(path, vertices[:-1], vertices[1:], strict=True):
            edge = by_id[number]
            assert {tail, head} == set(edge[1:3])
            both = edge[3:] if edge[1] == tail else edge[:2:-1]
            legs.append(both if directed else [min(c for c in both if c >= 0)] * 2)
        for total, costs in zip((cost, back), zip(*legs, strict=True), strict=True):
            assert total == (-1 if min(costs) < 0 else close_to(math.fsum(costs)))
        assert cost >= 0
