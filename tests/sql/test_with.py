"""pgr_chWith: other costs and points, for one question."""

import base64
import random
import struct
import zlib
from contextlib import suppress
from dataclasses import replace

import psycopg
import pytest

from support.calls import COST, CREATE, EDGES, LIVE
from support.directions import by_direction, with_distinct_measures
from support.graphs import EFFORT, town
from support.questions import build, point_rows, random_world, some_vertices

SLOW = "pgr_chWith('h', 'SELECT 6 id, 11 AS cost')"
POINT = "SELECT 1 pid, 6 edge_id, 0.5 fraction"
ASK = "SELECT agg_cost FROM pgr_chDijkstraCost(%s, 1, 17)"


def values_sql(rows, columns):
    rows = str(list(map(tuple, rows)))[1:-1].replace("inf", "'Infinity'::float8")
    return f"SELECT * FROM (VALUES {rows}) AS given ({columns})"


def changed(world, rng):
    """A world with other costs for some edges, and their Changes SQL."""
    rows = {
        edge[0]: (*edge[:3], rng.choice([-1, 0, 0.5, 8]), edge[4])
        for edge in rng.sample(world.edges, min(len(world.edges), rng.choice([1, 3, 99])))
    }
    edges = [rows.get(edge[0], edge) for edge in world.edges]
    return replace(world, edges=edges), values_sql(
        [(edge[0], edge[3]) for edge in rows.values()], "id, cost"
    )


def assert_answers_as(db, value, world, some, opposites):
    """As a new hierarchy does. Among equally cheap routes it may choose another."""
    new = build(world, customizable=True, opposites=opposites).with_points(
        point_rows(world), world.driving_side
    )
    costs = sorted((*pair, cost) for pair, cost in new.matrix(some).items())
    for query, expected in {
        "pgr_chCostArray(h, a)": [(new.cost_matrix(some).tolist(),)],
        "* FROM pgr_chDijkstraCostMatrix(h, a)": costs,
        "r.* FROM unnest(a) s, unnest(a) e, pgr_chDijkstraCost(h, s, e) r ORDER BY 1, 2": costs,
        "start_vid, end_vid, agg_cost FROM pgr_chDijkstraMeasure(h, a, a)": costs,
        "start_vid, end_vid, agg_cost FROM pgr_chDijkstra(h, a, a) WHERE edge = -1": costs,
        "path_id, agg_cost FROM pgr_chDijkstraVia(h, a) WHERE edge IN (-1, -2) AND cost = 0 AND node = end_vid": [
            (row.path_id, row.agg_cost) for row in new.via(some) if row.edge < 0
        ],
        "* FROM pgr_chDrivingDistance(h, a, 4)": list(new.reach(some, 4)),
        "* FROM pgr_chNearest(h, a, a[2:], reverse => true)": list(
            new.nearest(some, some[1:], reverse=True)
        ),
    }.items():
        given = "(SELECT %s::text, %s::bigint[]) AS given (h, a)"
        assert (
            db.rows(f"SELECT r.* FROM {given}, LATERAL (SELECT {query}) AS r", value, some)
            == expected
        ), query


@pytest.mark.parametrize("opposites", [False, True])
def test_every_question_answers_as_a_new_hierarchy(db, role, opposites):
    reader = role()
    reader.execute("SET default_transaction_read_only = on")
    for seed in range(10 * EFFORT):
        rng = random.Random(seed)
        world = with_distinct_measures(random_world(rng, seed % 2))
        world = by_direction(world, rng) if opposites else world
        db.load(world.edges)
        db.execute(
            "DROP TABLE IF EXISTS h, rules; CREATE TABLE rules (path int[], cost float8, via_vid int)"
        )
        db.cursor().executemany("INSERT INTO rules VALUES (%s, %s, %s)", world.restrictions or [])
        db.rows(
            "SELECT pgr_chCreate('h', 'SELECT *, id %% 1000 AS m FROM edges', %s, 'm', true, %s, %s, %s, %s)",
            *(
                world.directed,
                "TABLE rules" * (seed % 2),
                world.u_turn_cost,
                world.dead_end_cost,
                opposites,
            ),
        )
        db.execute(f"GRANT SELECT ON h TO {reader.role}")
        some = sorted([-2, -1, *some_vertices(world, rng, 3)])
        points = values_sql(point_rows(world), "pid, edge_id, fraction, side"), world.driving_side
        for _ in range(2):
            world, committed = changed(world, rng)
            db.rows("SELECT pgr_chUpdate('h', %s)", committed)
            first, first_sql = changed(world, rng)
            second, second_sql = changed(first, rng)
            plain = db.value("SELECT pgr_chWith('h', '', %s, %s)", *points)
            once = reader.value("SELECT pgr_chWith('h', %s, %s, %s)", first_sql, *points)
            twice = reader.value("SELECT pgr_chWith(%s, %s)", once, second_sql)
            for value, expected in rng.sample([(plain, world), (once, first), (twice, second)], 3):
                assert_answers_as(reader, value, expected, some, opposites)


def test_calls_with_and_without_alternate(db):
    db.execute(LIVE)
    mixed = f"""SELECT array_agg(agg_cost ORDER BY g) FROM {SLOW} AS h, generate_series(1, 4) g,
        pgr_chDijkstraCost((ARRAY['h', h, 'public.h', h])[g], 1, 17)"""
    assert db.value(mixed) == [5, 15, 5, 15]
    with db.transaction():
        db.execute(
            f"DECLARE c CURSOR FOR SELECT agg_cost FROM generate_series(1, 2) g, pgr_chDijkstraCost({SLOW}, g * 2 - 1, 17)"
        )
        assert [db.value(query) for query in ("FETCH c", COST, "FETCH c")] == [15, 5, 4]
    assert (
        db.failure(ASK % "pgr_chWith('h', 'SELECT unnest(ARRAY[6, 99]) id, 9 AS cost')").sqlstate
        == "22023"
    )
    assert db.value(ASK, "public.h") == 5
    db.execute(
        f"SELECT {SLOW}; SELECT pgr_chUpdate('public.h', 'SELECT generate_series(6, 7) id, 2 AS cost')"
    )
    assert (db.value(COST), db.value(ASK % SLOW)) == (7, 16)


@pytest.mark.parametrize("cache_size", ["1GB", "0"])
@pytest.mark.parametrize("count", [5, 900])
def test_committed_updates_outlast_any_extras_and_any_cancel(db, count, cache_size):
    db.load(town(60))
    db.execute(f"INSERT INTO pgr_contraction_limits VALUES ('cache_size', '{cache_size}'); {LIVE}")
    db.execute("SELECT pgr_chUpdate('h', 'SELECT id, 0 AS cost FROM edges WHERE id % 50 = 0')")
    matrix = "SELECT pgr_chCostArray(%s, ARRAY[0, 77, 1800, 3599])"
    before = db.value(matrix, "public.h")
    for step in range(30):
        costs = f"SELECT id, {step} AS cost, 1 AS reverse_cost FROM edges ORDER BY hashint8(id + {step}) LIMIT {count}"
        with suppress(psycopg.errors.QueryCanceled), db.transaction():
            db.execute(f"SET LOCAL statement_timeout = {step * 2}")
            db.value(matrix, db.value("SELECT pgr_chWith('h', %s)", costs))
        assert db.value(matrix, "public.h") == before


def test_the_value_has_the_rights_and_the_version_of_its_use(db, role):
    user = role()
    db.execute(f"{LIVE}; CREATE SCHEMA other")
    value = db.value(f"SELECT {SLOW}")
    assert user.failure(ASK, value).sqlstate == user.failure(f"SELECT {SLOW}").sqlstate == "42501"
    db.execute(
        f"GRANT SELECT ON h TO {user.role}; SELECT pgr_chUpdate('h', 'SELECT 7 id, 2 AS cost')"
    )
    user.execute("SET search_path = other")
    assert user.value(ASK.replace("pgr_", "public.pgr_"), value) == 16
    with db.transaction():
        db.execute(ASK, [value])
        assert db.value(
            "SELECT array_agg(DISTINCT mode) FROM pg_locks WHERE relation = 'h'::regclass"
        ) == ["AccessShareLock"]
        assert db.value("SELECT pg_current_xact_id_if_assigned()") is None
    db.execute(f"DROP TABLE h; {CREATE}")
    assert db.failure(ASK, value).sqlstate == "55000"


@pytest.mark.parametrize(
    ("call", "sqlstate"),
    [
        ("pgr_chWith('nothing')", "42P01"),
        ("pgr_chWith('plain', 'SELECT 6 id, 1 AS cost')", "55000"),
        ("pgr_chWith('h', 'SELECT 6 id')", "42703"),
        ("pgr_chWith('h', '', 'SELECT 6 edge_id, 2 fraction')", "22023"),
        ("pgr_chWith('h', driving_side => 'x')", "22023"),
        ("pgr_chWithPoints('h', '', 1, 3)", "42601"),
        (f"pgr_chUpdate({SLOW}, 'TABLE edges')", "22023"),
        (f"pgr_chUpdate({SLOW}, ARRAY[6], ARRAY[1])", "22023"),
        (f"pgr_chRefresh({SLOW})", "22023"),
        (f"pgr_chDrop({SLOW}, true)", "22023"),
        (f"pgr_chCreate({SLOW}, 'TABLE edges')", "22023"),
    ],
)
def test_errors(db, call, sqlstate):
    db.execute(f"{LIVE}; SELECT pgr_chCreate('plain', '{EDGES}')")
    assert (db.failure(f"SELECT * FROM {call}").sqlstate, db.value(COST)) == (sqlstate, 5)


def test_null_gives_no_rows_and_later_points_join(db):
    db.execute(CREATE)
    assert db.rows(ASK % "pgr_chWith('h', NULL)") == db.rows(ASK % "pgr_chWith(NULL)") == []
    first = db.value(
        "SELECT pgr_chWith('h', '', %s, 'r')", f"{POINT}, 'l' side UNION SELECT 2, 7, 0.5, 'b'"
    )
    costs = "SELECT agg_cost FROM pgr_chWithPointsCost(%s, 'SELECT 2 pid, 7 edge_id, 0.75 fraction', 1, ARRAY[-2, -1])"
    assert db.rows(costs, first) == [(1.75,), (1.5,)]


def test_a_damaged_value_is_refused_and_a_forged_one_is_harmless(db):
    db.execute(LIVE)
    value, rng = db.value("SELECT pgr_chWith('h', 'TABLE edges', %s, 'r')", POINT), random.Random(1)
    for place in rng.sample(range(len(value)), 100):
        for damaged in (
            value[:place] + "!" + value[place + 1 :],
            value[:place] + value[place + 1 :],
            value[: max(place, 12)],
        ):
            assert db.failure(ASK, damaged).sqlstate == "22023"
    opening, body, closing = value.split(" ")
    outcomes = set()
    for _ in range(1000 * EFFORT):
        content = bytearray(base64.b64decode(body)[4:])
        for _ in range(rng.choice([1, 1, 3])):
            place = rng.randrange(rng.choice([90, len(content)]))
            content[place : place + rng.choice([0, 1, 1, 1, 8])] = bytes(
                rng.choices([0, 1, 8, 127, 248, 255])
            )
        forged = base64.b64encode(struct.pack("<I", zlib.crc32(content)) + content).decode()
        try:
            db.rows(
                "SELECT pgr_chDijkstra(%s, -1, 17), pgr_chDrivingDistance(%s, -1, 3)",
                *[f"{opening} {forged} {closing}"] * 2,
            )
            outcomes.add("harmless")
        except psycopg.Error as error:
            outcomes.add(error.sqlstate)
    assert {"harmless", "22023"} <= outcomes <= {"harmless", "22023", "42P01", "42602"}
    assert db.value(ASK, "public.h") == 5


def test_the_value_is_charged_where_it_is_used(db):
    db.execute(CREATE)
    value = db.value(
        "SELECT pgr_chWith('h', '', 'SELECT 6 edge_id, 0.5 fraction FROM generate_series(1, 50000)')"
    )
    db.execute("SET pg_contraction.max_memory = '2MB'")
    assert db.failure(ASK, value).sqlstate == "53400"


@pytest.mark.parametrize(
    "call",
    ["DijkstraCost('h', -1, 3)", "Dijkstra('h', ARRAY[1, -1], 1)", "DijkstraVia('h', ARRAY[-1, 3])", "Nearest('h', 1, ARRAY[-1])", "DrivingDistance('h', -1, 3)", "CostArray('h', ARRAY[-1])"],
)  # fmt: skip
def test_a_negative_stranger_is_mentioned_once(db, call):
    db.execute(f"INSERT INTO edges VALUES (30, -5, 1, 1, 1); {CREATE}")
    db.execute(
        f"SELECT pgr_chDijkstra('h', ARRAY[-5, 99], 2); SELECT pgr_chWithPoints('h', '{POINT}', -1, 2)"
    )
    assert db.notices == []
    db.execute(f"SELECT pgr_ch{call}; SELECT pgr_ch{call}")
    assert db.notices == ["The id -1 names neither a vertex nor a point, so it has no routes"]
