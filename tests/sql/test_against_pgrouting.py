"""Row for row against the installed pgRouting, in the same database."""

import random

import pytest

from support.calls import EDGES
from support.graphs import random_multigraph, town
from support.oracles import arcs_of, assert_walks, close_to, digraph


@pytest.fixture
def peer(both):
    both.execute("SET pg_contraction.contract_sources = off")
    return both


def assert_same_rows(peer, edges, directed, methods, forbidden):
    """Returns how many rows were compared."""
    old_form = "(%s, %s::bigint[], 1, %s::bigint[], %s)", EDGES, methods, forbidden, directed
    new_form = "(%s, %s, %s::int[], 1, %s::bigint[])", EDGES, directed, methods, forbidden
    # pgRouting 3.8 added the new form, and 4.0 removed the old.
    arguments, *values = old_form if peer.value("SELECT pgr_version() < '3.8'") else new_form
    ours, theirs = (
        peer.rows(f"SELECT * FROM {schema}.pgr_contraction{arguments}", *values)
        for schema in ("public", "pgr")
    )
    if directed and methods[0] == 2 and 1 in methods:
        # Listed: pgRouting loses what a shortcut out of a dead end held.
        assert [row[:2] + row[3:] for row in ours] == [row[:2] + row[3:] for row in theirs]
        assert all(set(mine[2]) >= set(other[2]) for mine, other in zip(ours, theirs, strict=True))
    else:
        assert ours == theirs, (edges[:40], directed, methods, forbidden)
    return len(ours)


def with_loops(edges):
    """Listed: pgRouting loses vertices with loops, unless they are forbidden."""
    return [edge[1] for edge in edges if edge[1] == edge[2]]


def test_random_multigraphs(peer):
    rng, compared = random.Random(1), 0
    for _ in range(600):
        edges = random_multigraph(
            rng, rng.randint(3, 14), rng.randint(2, 18), loops=rng.random() < 0.3
        )
        peer.load(edges)
        forbidden = rng.sample(range(1, 15), rng.randint(0, 2)) + with_loops(edges)
        methods = rng.choice([[1], [2], [1, 2], [2, 1]])
        compared += assert_same_rows(peer, edges, rng.random() < 0.5, methods, forbidden)
    assert compared > 600


@pytest.mark.parametrize("directed", [True, False])
def test_roads(peer, road_edges, directed):
    peer.load(road_edges)
    for methods in [1], [2], [1, 2]:
        assert assert_same_rows(peer, road_edges, directed, methods, with_loops(road_edges)) > 100


@pytest.mark.parametrize("directed", [True, False])
def test_routes(both, directed):
    rng = random.Random(1)
    edges = town(12, (0.0, 0.5, 1.0, 3.0)) + random_multigraph(rng, 144, 40)
    both.load(edges)
    both.rows("SELECT pgr_chCreate('h', %s, %s)", EDGES, directed)
    vertices = [*rng.choices(range(144), k=15), 999]
    pairs = (
        f"SELECT * FROM unnest(ARRAY{vertices * 2}, ARRAY{vertices[::-1] * 2}) p (source, target)"
    )
    arcs = set(arcs_of(edges, directed))
    for arguments in f"ARRAY{vertices}, ARRAY{vertices[3:]}", f"'{pairs}'":
        theirs = both.rows(f"SELECT * FROM pgr_dijkstraCost('{EDGES}', {arguments}, {directed})")
        assert both.rows(f"SELECT * FROM pgr_chDijkstraCost('h', {arguments})") == theirs != []
        rows = both.rows(f"SELECT * FROM pgr_chDijkstra('h', {arguments})")
        assert [row[0] for row in rows] == list(range(1, len(rows) + 1))
        assert [(*row[2:4], row[7]) for row in rows if row[5] == -1] == theirs
        for start, end, total in theirs:
            path = [row for row in rows if row[2:4] == (start, end)]
            assert [row[1] for row in path] == list(range(1, len(path) + 1))
            assert_walks([row[4:] for row in path], arcs, start, end, total)


def test_a_matrix_feeds_tsp(both):
    both.rows("SELECT pgr_chCreate('h', %s, false)", EDGES)
    stops = "ARRAY[1, 5, 9, 15]"
    tour = "SELECT * FROM pgr_TSP(%s)"
    theirs = both.rows(tour, f"SELECT * FROM pgr_dijkstraCostMatrix('{EDGES}', {stops}, false)")
    assert both.rows(tour, f"SELECT * FROM pgr_chDijkstraCostMatrix('h', {stops})") == theirs != []


@pytest.mark.parametrize("directed", [True, False])
def test_roads_have_their_distances_contracted_and_stored(both, road_edges, directed):
    both.load(road_edges)
    stops = random.Random(1).sample(sorted(digraph(road_edges, directed)), 12)
    both.execute(
        f"CREATE TABLE small AS SELECT * FROM pgr_contractedEdges('{EDGES}', {directed},"
        f" cycles => 3, forbidden => ARRAY{stops}, forbidden_edges => ARRAY[10, 11]);"
        f"SELECT pgr_chCreate('h', '{EDGES}', {directed})"
    )
    assert both.value("SELECT count(*) FROM small WHERE id IN (10, 11) AND NOT is_new") == 2
    assert both.value("SELECT count(*) FROM small JOIN edges USING (id) WHERE is_new") == 0

    def matrix(call):
        return {row[:2]: row[2] for row in both.rows(f"SELECT * FROM {call}")}

    expected = matrix(f"pgr_dijkstraCostMatrix('{EDGES}', ARRAY{stops}, {directed})")
    assert len(expected) > 20
    assert matrix(f"pgr_dijkstraCostMatrix('TABLE small', ARRAY{stops}, {directed})") == close_to(
        expected
    )
    assert matrix(f"pgr_chDijkstraCostMatrix('h', ARRAY{stops})") == close_to(expected)
