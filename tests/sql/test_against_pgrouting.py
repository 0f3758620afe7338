"""Row for row against the installed pgRouting, in the same database."""

import csv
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


@pytest.fixture(params=["heidelberg", "andorra"])
def city(both, roads, request):
    """With the edges of a real network, and some of its vertices."""
    with (roads / f"{request.param}.csv").open() as file:
        both.load([row[:5] for row in list(csv.reader(file))[1:]])
    both.execute("SELECT pgr_chCreate('h', 'TABLE edges')")
    both.stops = random.Random(1).sample(
        both.value("SELECT array_agg(DISTINCT source) FROM edges"), 12
    )
    return both


def by_key(db, query, *values):
    return {row[:-1]: row[-1] for row in db.rows(query, *values)}


def test_reach_nearest_and_via_on_roads(city):
    stops = f"ARRAY{city.stops}"
    radius = city.value("SELECT 30 * avg(cost) FROM edges WHERE cost > 0")
    ours, theirs = (
        sorted(city.rows(f"SELECT node, agg_cost FROM {call}, {stops}, {radius})"))
        for call in ("pgr_chDrivingDistance('h'", "pgr_drivingDistance('TABLE edges'")
    )
    assert len(ours) > 300
    assert ours == [(node, close_to(cost)) for node, cost in theirs]
    # pgRouting's own equicost gives some vertices to a root that is not the nearest.
    least = close_to({(node,): cost for node, cost in reversed(theirs)})
    shared = f"SELECT node, agg_cost FROM pgr_chDrivingDistance('h', {stops}, {radius}, true)"
    everywhere = "ARRAY(SELECT unnest(ARRAY[source, target]) FROM edges)"
    nearest = f"SELECT start_vid, agg_cost FROM pgr_chNearest('h', {everywhere}, {stops}, 1, {radius}, true)"
    assert by_key(city, shared) == least == by_key(city, nearest)
    ours, theirs = (
        by_key(
            city,
            f"SELECT path_id, start_vid, end_vid, route_agg_cost FROM {call}, {stops}) WHERE edge < 0",
        )
        for call in ("pgr_chDijkstraVia('h'", "pgr_dijkstraVia('TABLE edges'")
    )
    assert ours == close_to(theirs) != {}


@pytest.mark.parametrize("side", "rlb")
def test_points_on_roads(city, side):
    city.execute("""CREATE TABLE points AS SELECT id AS pid, id AS edge_id, (1 + id % 9) / 10.0::float8 AS fraction,
        substr('rlb', 1 + id::int % 3, 1)::char AS side FROM edges WHERE id % 157 = 0 AND source <> target LIMIT 12""")
    ends = "ARRAY(SELECT -pid FROM points)"
    ours = by_key(
        city, f"SELECT * FROM pgr_chWithPointsCostMatrix('h', 'TABLE points', {ends}, '{side}')"
    )
    name = "driving_side =>" if city.value("SELECT pgr_version() < '4'") else ""
    theirs = by_key(
        city,
        f"SELECT * FROM pgr_withPointsCostMatrix('TABLE edges', 'TABLE points', {ends}, {name} '{side}'::char, directed => true)",
    )
    assert len(ours) > 50
    assert ours == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("customizable", [False, True])
def test_turn_restrictions_on_roads(both, roads, customizable):
    both.psql("-f", "load_more.sql", cwd=roads)
    both.execute(f"""SELECT pgr_chCreate('free', 'TABLE heidelberg'), pgr_chCreate('h', 'TABLE heidelberg',
        customizable => {customizable}, restrictions_sql => 'TABLE heidelberg_restrictions')""")
    stops = f"ARRAY{random.Random(1).sample(range(1, 12_000), 14)}"
    ours, free = (
        by_key(both, f"SELECT * FROM pgr_chDijkstraCostMatrix('{name}', {stops})")
        for name in ("h", "free")
    )
    theirs = by_key(
        both,
        f"""SELECT start_vid, end_vid, agg_cost FROM pgr_trsp('SELECT id, source, target, cost, reverse_cost FROM heidelberg',
        'TABLE heidelberg_restrictions', {stops}, {stops}) WHERE edge = -1 AND agg_cost < 'Infinity'""",
    )
    assert ours == pytest.approx(theirs, rel=1e-9)
    assert sum(ours[pair] > free[pair] + 0.001 for pair in ours) > 10
    assert (
        both.rows(f"""SELECT FROM heidelberg_restrictions, (
        SELECT ',' || string_agg(edge::text, ',' ORDER BY seq) || ',' AS edges FROM pgr_chDijkstra('h', {stops}, {stops})) AS routes
        WHERE strpos(edges, ',' || array_to_string(path, ',') || ',') > 0""")
        == []
    )
