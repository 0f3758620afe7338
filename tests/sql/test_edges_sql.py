"""The forms that an Edges SQL may take, and how it is run."""

import random

import psycopg
import pytest

from pg_contraction import contract
from support.calls import EDGES
from support.graphs import SAMPLE, town
from support.sql_text import PIECES, random_statements

CALL = "SELECT * FROM pgr_contraction(%s)"
EXPECTED = list(contract(SAMPLE))


def test_forms(db):
    db.execute("""
        CREATE DOMAIN whole AS int NOT NULL; CREATE DOMAIN "vertex %s" AS whole;
        CREATE SCHEMA "ö;"; CREATE TYPE "ö;"."Maß"" x" AS ENUM ('a');
        CREATE DOMAIN price AS numeric(5, 2); PREPARE plain AS TABLE edges;
        PREPARE "Odd; one" AS SELECT *, ';' FROM edges; PREPARE above(int) AS SELECT * FROM edges WHERE id > $1""")
    db.pgconn.prepare(b"by_protocol", EDGES.encode())
    forms = [
        "TABLE edges",
        f"/* a; */ {EDGES}; -- b",
        f"{EDGES} -- no newline",
        f"({EDGES});;",
        f"WITH e AS ({EDGES}) SELECT reverse_cost, cost, target, source, id FROM e",
        f"SELECT * FROM (VALUES {str(SAMPLE)[1:-1]}) AS e (id, source, target, cost, reverse_cost)",
        "SELECT id::int2, source::int4, target, cost::real, reverse_cost::numeric FROM edges",
        'SELECT id::whole, source::"vertex %s", target, cost::price, reverse_cost::int2 FROM edges',
        """SELECT *, 1 AS x, point(1, 1) AS x, NULL, 'ab'::char(2), B'101', '{}'::json, 1 AS "ID" FROM edges""",
        """SELECT *, 'a'::"ö;"."Maß"" x", '{a}'::"ö;"."Maß"" x"[], 'c'::"char", now() FROM edges""",
        "SELECT *, pg_sleep(0), ROW(1, 2), edges, ARRAY[ROW(1)] FROM edges",
        "plain",
        " PLAIN ; -- by name",
        "Odd; one",
        '"Odd; one"',
        "by_protocol",
        "EXECUTE above(0)",
        "WITH e AS (UPDATE edges SET cost = cost RETURNING *) SELECT * FROM e",
        "DELETE FROM edges RETURNING *",
    ]
    assert db.failure(CALL, "above").sqlstate == "42P02"
    for form in forms:
        assert db.rows(CALL, form) == EXPECTED, form
    assert db.rows("SELECT name FROM pg_cursors WHERE name <> ''") == []


@pytest.mark.parametrize("extra", ["", ", pg_sleep(0)"])
def test_real_costs_widen_as_a_cast_does(db, extra):
    edges_sql = (
        f"SELECT 1 id, 1 source, 2 target, 0.1::real AS cost, 'inf'::float8 reverse_cost {extra}"
    )
    rows = db.rows("SELECT cost, reverse_cost FROM pgr_contractedEdges(%s, cycles => 0)", edges_sql)
    assert rows == db.rows("SELECT 0.1::real::float8, 'inf'::float8")


@pytest.mark.parametrize("count", [3, 16_000, 32_001])
@pytest.mark.parametrize("form", ["{}", "EXECUTE counted", "counted"])
def test_it_runs_exactly_once(db, form, count):
    query = f"SELECT nextval('calls') id, g source, g + 1 target, 1 AS cost FROM generate_series(1, {count}) g"
    db.execute(f"CREATE SEQUENCE calls; PREPARE counted AS {query}")
    assert db.value("SELECT cost FROM pgr_contractionLinear(%s)", form.format(query)) == count
    assert db.value("SELECT last_value FROM calls") == count


def test_a_parallel_plan_does_not_shuffle_the_rows(db):
    edges = town(200)
    db.load(edges)
    db.execute("SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; ANALYZE edges")
    db.execute(f"SET min_parallel_table_scan_size = 0; PREPARE everything AS {EDGES}")
    assert "Gather" in db.value("EXPLAIN EXECUTE everything")
    expected = list(contract(edges))
    for form in EDGES, "everything", "EXECUTE everything":
        assert db.rows(CALL, form) == expected


def test_nested_and_interleaved_calls(db):
    inner = f"SELECT * FROM pgr_contractedEdges('{EDGES}', cycles => 0)"
    assert db.rows(CALL, inner) == EXPECTED
    db.execute(f"SELECT pgr_chCreate('h', '{EDGES}')")
    routed = f"{EDGES} WHERE (SELECT count(*) FROM pgr_chDijkstra('h', source, target)) >= 0"
    assert db.rows(CALL, routed) == EXPECTED
    assert db.rows(f"{CALL} LIMIT 1", EDGES) == EXPECTED[:1]
    queries = [
        f"SELECT (pgr_contraction('{EDGES}')).id",
        "SELECT pgr_chDijkstra('h', ARRAY[1, 5, 9], ARRAY[12, 15])",
        "SELECT r.* FROM edges, pgr_chDijkstraCostMatrix('h', ARRAY[source, target, 1]) AS r",
    ]
    expected = [db.rows(query) for query in queries]
    with db.transaction():
        for number, query in enumerate(queries):
            db.execute(f"DECLARE c{number} CURSOR FOR {query}")
        for place in range(5):
            for number, rows in enumerate(expected):
                assert db.rows(f"FETCH c{number}") == rows[place : place + 1]


def test_endless_nesting_is_an_error(db):
    db.execute("""CREATE FUNCTION again() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN
        RETURN (SELECT count(*) FROM pgr_contraction('SELECT *, again() FROM edges')); END $$""")
    assert db.failure("SELECT again()").sqlstate == "54001"
    assert db.rows(CALL, EDGES) == EXPECTED


def test_the_scanner_agrees_with_the_server(db):
    rng = random.Random(3)
    for _ in range(200):
        text, statements = random_statements(rng)
        cursor, results = db.execute(text), 1
        while cursor.nextset():
            results += 1
        assert results == max(1, len(statements))
        expected = [
            "Edges SQL is empty",
            "Column 'id' not Found",
            "Edges SQL holds several statements",
        ]
        assert db.failure(CALL, text).message_primary == expected[min(len(statements), 2)]
    for _ in range(500):
        try:
            assert db.rows(CALL, "".join(rng.choices(PIECES, k=rng.randint(1, 6)))) == EXPECTED
        except psycopg.Error as error:
            if error.sqlstate[:2] not in ("42", "22"):
                raise


@pytest.fixture(params=["LATIN1", "SQL_ASCII"])
def legacy(database_in, request):
    return database_in(request.param)


def test_other_encodings(legacy):
    legacy.execute("""
        CREATE SCHEMA "é\\"; ALTER EXTENSION pg_contraction SET SCHEMA "é\\"; SET search_path = "é\\", public;
        CREATE DOMAIN größe AS int; CREATE VIEW straßen AS SELECT *, 1::größe AS maß, chr(246) FROM edges""")
    assert legacy.rows(CALL, "TABLE straßen") == EXPECTED
    legacy.execute(
        "SELECT pgr_chCreate('Übel', 'TABLE straßen'); SELECT pgr_chRefresh('Übel', true)"
    )
    assert legacy.rows("SELECT name, edges_sql FROM pgr_hierarchies") == [
        ('"Übel"', "TABLE straßen")
    ]
    assert legacy.value("SELECT agg_cost FROM pgr_chDijkstraCost('Übel', 1, 17)") == 5
    for _ in range(3):
        assert (
            legacy.failure(CALL, "TABLE fehlt_ö").message_primary
            == 'relation "fehlt_ö" does not exist'
        )
        assert (
            "Übel" in legacy.failure("SELECT pgr_chCreate('Übel', 'TABLE edges')").message_primary
        )
        assert "Öl" in legacy.failure("SELECT pgr_chDrop('Öl')").message_primary
    assert legacy.value("SELECT pgr_chDrop('Übel')")


def test_bytes_that_are_not_utf8_do_not_crash_the_backend(legacy):
    legacy.execute("SET client_encoding = 'LATIN1'")
    legacy.execute("CREATE VIEW odd AS SELECT *, 'ö' AS maß FROM edges")
    for _ in range(3):
        assert legacy.rows(CALL, "TABLE odd") == EXPECTED
        error = legacy.failure(CALL, "SELECT *, (chr(246) || id)::int FROM edges")
        assert (error.sqlstate, error.message_primary[-4:]) == ("22P02", '"ö6"')


def test_a_column_type_may_be_made_anew_between_calls(db):
    query = "SELECT 1 AS id, 1 AS source, 2 AS target, 3::price AS cost, ''a''::note"
    for base in "int", "float8", "numeric":
        db.execute(f"CREATE DOMAIN price AS {base}; CREATE TYPE note AS ENUM ('a')")
        for _ in range(2):
            call = f"pgr_contractedEdges('{query}', true, '{{1}}', 1, '{{1,2}}')"
            assert db.value(f"SELECT cost FROM {call}") == 3
        db.execute("DROP DOMAIN price; DROP TYPE note")


def test_a_built_in_type_needs_no_usage_whoever_read_it_first(db, role):
    user = role()
    call = "SELECT count(*) FROM pgr_contraction('SELECT *, ''1''::money FROM edges', false)"
    db.execute("REVOKE USAGE ON TYPE money FROM PUBLIC")
    assert db.value(call) == user.value(call) == 7
    with db.transaction():
        db.execute(f"SET LOCAL ROLE {user.role}")
        assert db.value(call) == 7
