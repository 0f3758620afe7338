"""Following, turn rules, opposites, measures, geometry and pgr_chWith, under every question."""

import random

import pytest

from support.directions import by_direction, with_distinct_measures
from support.following import builds
from support.graphs import EFFORT
from support.questions import random_world

TABLES = """
    CREATE TABLE streets (id int PRIMARY KEY, source int, target int, cost float8, reverse_cost float8,
        metres int, bend int DEFAULT 0);
    CREATE TABLE rules (path bigint[], cost float8, via_vid bigint);
    CREATE FUNCTION corner(v int) RETURNS text RETURN format('%s %s', 300 + v * v * 37 % 101, 300 + v * v * v % 89);
    CREATE VIEW network AS SELECT *, format('LINESTRING(%s,%s,%s)', corner(source),
        corner(20 + id % 1000 + bend), corner(target)) AS wkt FROM streets ORDER BY id"""
# Each is at a bend, since which edges are islands is settled by a build and not by an update.
PLACES = """SELECT id AS pid, format('POINT(%s)', corner(20 + id + bend)) AS geom FROM streets
    WHERE id < 6 ORDER BY id"""
SNAPPED = f"SELECT pid, edge_id, round(fraction::numeric, 9) AS fraction FROM pgr_chSnap('{{h}}', $${PLACES}$$, 1e-6)"
VERTICES = "ARRAY(SELECT generate_series(1, 9))"
COSTS = "SELECT min(id) id, 3 AS cost FROM streets HAVING count(*) > 0"
TRIPS = "SELECT source, target, 2 AS trips FROM first"
# Routes that tie may load other edges, but the same trips must leave and reach each vertex.
BALANCE = """SELECT vertex, round(sum(sign * (load - reverse_load))::numeric, 6) FROM {}
    JOIN streets ON id = edge, LATERAL (VALUES (source, 1), (target, -1)) AS ends (vertex, sign)
    GROUP BY 1 HAVING abs(sum(sign * (load - reverse_load))) > 1e-6 ORDER BY 1"""
QUESTIONS = [
    f"SELECT * FROM pgr_chDijkstraCostMatrix('{{h}}', {VERTICES})",
    f"SELECT start_vid, end_vid, agg_cost FROM pgr_chDijkstraMeasure('{{h}}', {VERTICES}, {VERTICES})",
    SNAPPED,
    "SELECT start_vid, end_vid, round(agg_cost::numeric, 6) FROM pgr_chDijkstraCostMatrix("
    f"pgr_chWith('{{h}}', '{COSTS}', $p${SNAPPED}$p$, 'r'), ARRAY[-1, -2, -3, -4, -5, 1, 2])",
    "SELECT flaw, edges, round(distance::numeric, 6) FROM pgr_chFlaws('{h}', 20)",
    BALANCE.format(f"pgr_chLoads('{{h}}', '{TRIPS}')"),
    BALANCE.format(f"pgr_chLoads(pgr_chWith('{{h}}', '{COSTS}'), ARRAY[1, 2], {VERTICES})"),
    BALANCE.format(
        f"pgr_chEquilibrium('{{h}}', '{TRIPS}', 'SELECT id, 3 capacity FROM streets', 0.1)"
    ),
    "SELECT g, agg_cost FROM generate_series(2, 8) g, pgr_chAlternatives('{h}', 1, g) WHERE rank = 1",
    "SELECT seq, piece, edge_id, round(cost::numeric, 6)"
    f" FROM pgr_chMatch('{{h}}', $$SELECT geom FROM ({PLACES}) p$$, 1)",
]


def random_write(rng, ids):
    edge, costs = rng.choice(ids), [rng.choice([-1, -1, 0.5, 2, 6]) for _ in range(2)]
    ends = rng.randint(1, 8), rng.randint(1, 8)
    return rng.choice(
        [
            *[f"UPDATE streets SET cost = {costs[0]} WHERE id = {edge}"] * 3,
            *[f"DELETE FROM streets WHERE id = {edge}"] * 2,
            *[f"INSERT INTO streets SELECT * FROM first WHERE id = {edge} ON CONFLICT DO NOTHING"]
            * 2,
            f"UPDATE streets SET reverse_cost = {costs[1]} WHERE id = {edge}",
            f"UPDATE streets SET metres = metres + 1 WHERE id = {edge}",
            f"UPDATE streets SET bend = bend + 50 WHERE id = {edge}",
            f"INSERT INTO streets VALUES {(rng.randint(40, 45), *ends, *costs, 1)} ON CONFLICT DO NOTHING",
            f"INSERT INTO rules VALUES (ARRAY[{edge}, {rng.choice(ids)}], 4)",
        ]
    )


@pytest.mark.parametrize("opposites", [False, True])
def test_every_answer_is_that_of_a_new_hierarchy(db, opposites):
    db.execute(f"SET jit = off; {TABLES}")
    updates = 0
    for seed in range(6 * EFFORT):
        rng = random.Random(seed)
        world = with_distinct_measures(random_world(rng, seed % 2, rng.randint(4, 8)))
        world = by_direction(world, rng) if opposites else world
        db.execute(
            "SELECT pgr_chDrop('h', true); TRUNCATE streets, rules; DROP TABLE IF EXISTS first"
        )
        with db.cursor() as cursor:
            rows = [(*edge, edge[0] % 1000) for edge in world.edges]
            cursor.executemany("INSERT INTO streets VALUES (%s, %s, %s, %s, %s, %s)", rows)
            cursor.executemany("INSERT INTO rules VALUES (%s, %s, %s)", world.restrictions or ())
        options = f"'TABLE network', {world.directed}, 'metres', true, geometry => 'wkt', opposites => {opposites}"
        if world.restrictions:
            options += ", restrictions_sql => 'TABLE rules', dead_end_cost => 1"
        db.execute(f"""CREATE TABLE first AS TABLE streets; SELECT pgr_chCreate('h', {options});
            SELECT pgr_chFollow('h', 'streets'), pgr_chFollow('h', 'rules', NULL)""")
        for _ in range(10):
            before, write = builds(db), random_write(rng, [edge[0] for edge in world.edges])
            db.execute(f"{write}; SELECT pgr_chDrop('new', true), pgr_chCreate('new', {options})")
            updates += builds(db) == before
            for question in QUESTIONS:
                followed, new = (db.rows(question.format(h=name)) for name in ("h", "new"))
                assert followed == new, (seed, write, question)
    assert updates > 15
