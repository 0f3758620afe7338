"""The flaws of a network by networkx and Shapely, and a sound network with flaws planted in it.

An edge is (id, source, target, cost, reverse_cost, line).
"""

import math
from collections import defaultdict
from itertools import combinations

import networkx
import shapely

KINDS = ["island", "no way in", "no way out", "gap", "torn", "duplicate"]


def arcs_of(edge, directed=True):
    ways = [edge[1:3]] * (edge[3] >= 0) + [edge[2:0:-1]] * (edge[4] >= 0)
    return ways if directed or not ways else [edge[1:3], edge[2:0:-1]]


def main_edges(edges, graph):
    """For edges that are all open, and of which no two are opposites."""
    piece_of = {
        vertex: number
        for number, piece in enumerate(networkx.strongly_connected_components(graph))
        for vertex in piece
    }
    pieces = defaultdict(list)
    for edge in edges:
        if piece_of[edge[1]] == piece_of[edge[2]]:
            pieces[piece_of[edge[1]]].append(edge)
    largest = max(map(len, pieces.values()), default=0)
    main = [e for own in pieces.values() if len(own) >= min(1000, largest / 10) for e in own]
    return main if 2 * len(main) > len(edges) else edges


def groups(edges, directed=True):
    """The first three kinds as (kind, edge ids), and the main edges."""
    edges = [edge for edge in edges if arcs_of(edge)]
    graph = networkx.DiGraph(arc for edge in edges for arc in arcs_of(edge, directed))
    main = main_edges(edges, graph)
    graph.add_edges_from(arc for e in main for v in e[1:3] for arc in [("main", v), (v, "main")])
    graph.add_node("main")
    entered, left = networkx.descendants(graph, "main"), networkx.ancestors(graph, "main")
    by_kind = defaultdict(networkx.MultiGraph)
    for edge in edges:
        has_way_in = any(tail in entered for tail, _ in arcs_of(edge, directed))
        has_way_out = any(head in left for _, head in arcs_of(edge, directed))
        if not (has_way_in and has_way_out):
            by_kind[KINDS[has_way_out + 2 * has_way_in]].add_edge(*edge[1:3], key=edge[0])
    found = [
        (kind, sorted(key for *_, key in own.subgraph(vertices).edges(keys=True)))
        for kind, own in by_kind.items()
        for vertices in networkx.connected_components(own)
    ]
    return sorted(found, key=lambda row: (KINDS.index(row[0]), -len(row[1]), row[1])), main


def geometric_flaws(edges, max_gap):
    """The last three kinds as (kind, edge ids, distance), for lines in the plane."""
    edges = [edge for edge in edges if arcs_of(edge)]
    ends, alike, along = defaultdict(list), defaultdict(list), networkx.MultiGraph()
    for edge in edges:
        points = tuple(edge[5].coords)
        key = min((edge[1:3], points), (edge[2:0:-1], points[::-1]))
        alike[key].append((edge[0], edge[3:5] if key[1] == points else edge[4:2:-1]))
        ends[edge[1]].append((edge, points[0], key))
        ends[edge[2]].append((edge, points[-1], key))
        along.add_edge(*edge[1:3], weight=edge[5].length)
    tree, gaps, torn, duplicates = shapely.STRtree([edge[5] for edge in edges]), [], [], []
    for vertex, own in ends.items():
        width = max((math.dist(a[1], b[1]) for a, b in combinations(own, 2)), default=0)
        if width > max_gap:
            torn.append(("torn", sorted({end[0][0] for end in own}), width))
        if len({end[2] for end in own}) > 1 or own[0][0][1] == own[0][0][2]:
            continue
        at, across = shapely.Point(own[0][1]), []
        ways = networkx.single_source_dijkstra_path_length(along, vertex, 20 * max_gap)
        for index in tree.query(at, "dwithin", max_gap):
            edge_id, source, target, _, _, line = edges[index]
            before = line.project(at)
            way = min(
                ways.get(source, math.inf) + before,
                ways.get(target, math.inf) + line.length - before,
            )
            if way > 20 * max_gap + 1e-9:
                across.append((round(line.distance(at), 9), edge_id))
        gaps += [("gap", [own[0][0][0], min(across)[1]], min(across)[0])] if across else []
    for rows in alike.values():
        has_two_way = any(min(costs) >= 0 for _, costs in rows)
        for sides in [(0, 1)] if has_two_way else [(0,), (1,)]:
            ids = [edge_id for edge_id, costs in rows if any(costs[side] >= 0 for side in sides)]
            duplicates += [("duplicate", ids, None)] * (len(ids) > 1)
    return gaps + torn + duplicates


def sound_grid(side=12):
    """Two-way streets of 100 between the vertices 1000 * column + row."""
    pairs = [
        (1000 * column + row, 1000 * (column + right) + row + up)
        for column in range(side)
        for row in range(side)
        for right, up in [(0, 1), (1, 0)]
        if column + right < side and row + up < side
    ]
    return [
        (
            number,
            *pair,
            1,
            1,
            shapely.LineString([[100 * v for v in divmod(x, 1000)] for x in pair]),
        )
        for number, pair in enumerate(pairs, 1)
    ]


def _edge(edge_id, source, target, back, points):
    return edge_id, source, target, 1, back, shapely.from_wkt(f"LINESTRING({points})")


# For each: the edges to add to the sound grid, and the rows of flaw, edges, distance and geom
PLANTED = {
    "an island": (
        [_edge(901, -1, -2, 1, "130 130, 170 150"), _edge(902, -2, -3, 1, "170 150, 150 175")],
        [("island", [901, 902], 25, "((130 130, 170 150), (170 150, 150 175))")],
    ),
    "an island that crosses a street": (
        [_edge(901, -1, -2, 1, "150 350, 250 350")],
        [("island", [901], 0, "((150 350, 250 350))")],
    ),
    "a one-way street out of a yard": (
        [_edge(901, -1, 3003, -1, "350 350, 300 300"), _edge(902, -1, -2, 1, "350 350, 350 380")],
        [("no way in", [901, 902], None, "((350 350, 300 300), (350 350, 350 380))")],
    ),
    "a one-way street into a dead end": (
        [_edge(901, 5005, -1, -1, "500 500, 550 550")],
        [("no way out", [901], None, "((500 500, 550 550))")],
    ),
    "a gap of a millimetre": (
        [_edge(901, 0, -1, 1, "0 0, -80 -80, -80 50, -0.001 50")],
        [("gap", [901, 1], 0.001, "((-0.001 50, 0 50))")],
    ),
    "a short spur, which is no gap": ([_edge(901, 0, -1, 1, "0 0, -3 40")], []),
    "a line that misses its vertex": (
        [_edge(901, 0, 1001, 1, "20 15, 100 100")],
        [("torn", [1, 2, 901], 25, "((20 15, 0 0))")],
    ),
    "a street that is given twice": (
        [_edge(901, 1, 0, 1, "0 100, 0 0")],
        [("duplicate", [1, 901], None, "((0 0, 0 100))")],
    ),
    "a second way between two vertices": ([_edge(901, 0, 1, 1, "0 0, -30 50, 0 100")], []),
    "a street as two rows": (
        [_edge(901, 0, -1, -1, "0 0, -50 -50"), _edge(902, -1, 0, -1, "-50 -50, 0 0")],
        [],
    ),
}


def assert_rows(found, expected):
    """`found` has rows of `pgr_chFlaws`, and `expected` has those of PLANTED."""
    assert [tuple(row[:2]) for row in found] == [row[:2] for row in expected]
    for (*_, distance, geom), (*_, wanted, points) in zip(found, expected, strict=True):
        if wanted is None:
            assert distance is None or math.isnan(distance)
        else:
            assert math.isclose(distance, wanted, abs_tol=1e-9)
        assert shapely.from_wkb(geom).equals_exact(
            shapely.from_wkt(f"MULTILINESTRING{points}"), 1e-9
        )
