"""Plain checks of edge loads, and the models that they are tried on."""

import csv
import math
from collections import Counter

import networkx
import pytest

# Rows of id, source, target, cost and reverse_cost. Edge 5 is the new road.
BRAESS = [
    (1, 1, 2, 1e-8, -1),
    (2, 2, 4, 50, -1),
    (3, 1, 3, 50, -1),
    (4, 3, 4, 1e-8, -1),
    (5, 2, 3, 10, -1),
]
# The costs are then 10 x, 50 + x, 50 + x, 10 x and 10 + x.
BRAESS_CAPACITIES = [
    (1, 1, 1, 1e9, 1),
    (2, 50, 50, 1, 1),
    (3, 50, 50, 1, 1),
    (4, 1, 1, 1e9, 1),
    (5, 10, 10, 1, 1),
]
ZONES = 110


def assert_conserved(edges, rows, trips):
    """At each vertex, the loads in less those out are the trips that end less those that start."""
    ends, balance = {edge[0]: edge[1:3] for edge in edges}, Counter()
    for edge, load, reverse_load, *_ in rows:
        assert min(load, reverse_load) >= 0
        balance[ends[edge][0]] -= load - reverse_load
        balance[ends[edge][1]] += load - reverse_load
    for start, end, amount in trips:
        balance[start] += amount
        balance[end] -= amount
    assert max(map(abs, balance.values()), default=0) <= 1e-9 * sum(trip[2] for trip in trips)


def total_cost(rows):
    """Of the rows of an equilibrium."""
    return sum(load * cost + back * back_cost for _, load, back, cost, back_cost in rows)


def gap_of(edges, rows, trips):
    """Of the rows of an equilibrium, by networkx."""
    ends, graph = {edge[0]: edge[1:3] for edge in edges}, networkx.MultiDiGraph()
    for edge, _, _, *costs in rows:
        ways = zip((ends[edge], ends[edge][::-1]), costs, strict=True)
        graph.add_weighted_edges_from((*way, cost) for way, cost in ways if cost >= 0)
    starts = {trip[0] for trip in trips}
    costs = {start: networkx.single_source_dijkstra_path_length(graph, start) for start in starts}
    return 1 - sum(amount * costs[start][end] for start, end, amount in trips) / total_cost(rows)


def assert_costs_follow_loads(edges, rows, capacities):
    free = {edge[0]: edge[3:5] for edge in edges}
    given = {row[0]: row[1:] for row in capacities}
    for edge, *loads, cost, reverse_cost in rows:
        *own, alpha, beta = given.get(edge, (math.inf, math.inf, 0, 1))
        expected = [
            base * (1 + alpha * (load / capacity) ** beta) if base >= 0 else -1
            for base, load, capacity in zip(free[edge], loads, own, strict=True)
        ]
        assert [cost, reverse_cost] == pytest.approx(expected)


def barcelona(roads):
    """Edges, trips, capacities and the best known loads. Trips end at a copy of their zone."""
    tables = []
    for name in "barcelona", "barcelona_trips":
        with (roads.parent / f"traffic/{name}.csv").open() as file:
            tables.append([list(map(float, row)) for row in list(csv.reader(file))[1:]])
    links, trips = tables
    edges = [
        (int(e), int(u), int(-v if v <= ZONES else v), cost, -1) for e, u, v, cost, *_ in links
    ]
    return (
        edges,
        [(int(start), int(-end), amount) for start, end, amount in trips],
        [(int(row[0]), row[4], row[4], row[5], row[6]) for row in links],
        [row[7] for row in links],
    )
