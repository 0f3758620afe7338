"""pgr_chMatch and pgr_chAlternatives."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy
import psycopg
import pytest

from pg_contraction.engine.runtime import usable_cpus
from support.calls import CREATE, LINES, MAPPED
from support.databases import wait_until
from support.load import assert_threads, backend
from support.traces import EDGES, drive, small_map
from support.traces import LINES as STREET_LINES

# Each of `traces` cars drives 2,900 m, and all report at the same moments.
FLEET = """SELECT car AS trace_id, second AS time,
    format('POINT(%s %s)', 10 * second + hashint4(car + second) % 9, hashint4(car * second) % 15) AS geom
    FROM generate_series(0, 289) second, generate_series(1, {}) car"""


@pytest.fixture
def mapped(db):
    db.execute("""CREATE TABLE streets
        (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, wkt text)""")
    with db.cursor().copy("COPY streets FROM STDIN") as copy:
        for edge in EDGES:
            copy.write_row([*edge, f"SRID=25832;{STREET_LINES[edge[0]].wkt}"])
    db.execute("SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'wkt', customizable => true)")
    db.notices.clear()
    return db


def with_nulls(row):
    return tuple(row) if row.piece else (*row[:2], *[None] * 7)


@pytest.mark.parametrize("extra", ["", ", ROW(1, 2) AS unnamed"])
@pytest.mark.parametrize(
    "time", ["n AS time", "to_timestamp(n / 8.0) AS time", "n::numeric AS time"]
)
def test_sql_has_the_rows_of_python(mapped, time, extra):
    fixes = drive([(0, 0), (2000, 0), (2000, 300), (2900, 0)], 10)
    order = numpy.random.default_rng(1).permutation(len(fixes))
    table = {"x": fixes[order, 0], "y": fixes[order, 1], "time": order // 2, "trace_id": order % 3}
    table["accuracy"] = numpy.where(order % 5, math.nan, 20)
    mapped.execute(
        "CREATE TABLE fixes AS SELECT * FROM unnest(%s::float8[], %s::float8[], %s::int[], %s::int[],"
        " %s::float8[]) AS f (x, y, n, trace_id, own)",
        [column.tolist() for column in table.values()],
    )
    query = f"SELECT concat('POINT(', x, ' ', y, ')') AS geom, trace_id, {time}{extra}"
    rows = mapped.rows(
        "SELECT * FROM pgr_chMatch('h', %s)", f"{query}, nullif(own, 'NaN') AS accuracy FROM fixes"
    )
    assert rows == list(map(with_nulls, small_map(customizable=True).match(table, frame=False)))
    assert {row[2] for row in rows} == {1, None}
    assert mapped.rows("SELECT name FROM pg_cursors") == []


def test_postgis_and_a_view_for_a_reader(both):
    both.execute(f"""SELECT pgr_chCreate('h', 'SELECT *, ST_SetSRID(ST_Scale(wkt::geometry, 0.01, 0.01), 4326) g
        FROM ({LINES.replace("'", "''")}) e', geometry => 'g');
        CREATE MATERIALIZED VIEW v AS SELECT * FROM pgr_chMatch('public.h',
            'SELECT public.ST_Point(x / 1000.0, 0.0201, 4326)::public.geography AS geom
            FROM generate_series(1, 19, 6) x')""")
    assert both.rows("SELECT edge_id, round(distance) FROM v") == [
        (6, 11),
        (6, 11),
        (7, 11),
        (7, 11),
    ]
    assert (
        both.value("SELECT ST_GeometryType(ST_LineMerge(ST_Collect(line::geometry))) FROM v")
        == "ST_LineString"
    )


def test_a_fleet_needs_memory_for_one_trace(mapped):
    mapped.execute("SET pg_contraction.max_memory = '12MB'; SET pg_contraction.threads = 2")
    call = "SELECT count(*), count(piece), sum(cost) * 14 / 2890 FROM pgr_chMatch('h', %s)"
    ((count, matched, drives),) = mapped.rows(call, FLEET.format(1500))
    assert (count, matched, drives) == (435_000, 435_000, pytest.approx(1500, rel=0.01))
    one_trace = FLEET.format(1500).replace("car AS trace_id, second AS time,", "")
    assert mapped.failure(call, one_trace).sqlstate == "53400"


def test_the_backend_does_not_hold_the_whole_fleet(mapped, shared_server):
    def peak_after(traces):
        mapped.rows("SELECT count(*) FROM pgr_chMatch('h', %s)", FLEET.format(traces))
        with open(f"/proc/{mapped.info.backend_pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024

    before = peak_after(500)
    assert peak_after(3000) - before < 20


def test_a_timeout_ends_the_threads(mapped, shared_server):
    mapped.execute("""CREATE TABLE fixes AS SELECT car AS trace_id, g AS time,
        format('POINT(%s 0)', abs(hashint4(g)) % 6000) AS geom
        FROM generate_series(1, 2) car, generate_series(1, 30000) g; SET pg_contraction.threads = 2""")
    call, outcomes = "SELECT count(*) FROM pgr_chMatch('h', 'TABLE fixes')", []
    for milliseconds in range(30, 600, 45):
        mapped.execute(f"SET statement_timeout = {milliseconds}")
        with suppress(psycopg.errors.QueryCanceled):
            outcomes.append(mapped.value(call))
        mapped.execute("RESET statement_timeout")
        assert_threads(backend(mapped), 1)
    assert len(outcomes) < 13
    assert {*outcomes, mapped.value(call)} == {60_000}


def test_a_backend_may_be_terminated_under_its_threads(mapped, shared_server):
    with mapped.another() as victim, ThreadPoolExecutor(1) as pool:
        process = backend(victim)
        running = pool.submit(victim.rows, "SELECT FROM pgr_chMatch('h', %s)", FLEET.format(2000))
        wait_until(lambda: running.done() or process.num_threads() >= min(3, usable_cpus()))
        mapped.rows("SELECT pg_terminate_backend(%s, 5000)", process.pid)
        assert running.exception().sqlstate == "57P01"
    assert b"terminated by signal" not in shared_server.log.read_bytes()


def test_other_costs_hold_while_the_fixes_ask_questions_of_their_own(mapped):
    fixes = """SELECT format('POINT(%s 0)', x) AS geom FROM unnest(ARRAY[900, 1700]) x,
        pgr_chDijkstraCost('h', 1, 2 + 0 * x)"""
    closed = "pgr_chWith('h', 'SELECT 7 id, -1 AS cost, -1 AS reverse_cost')"
    assert mapped.rows(f"SELECT edges FROM pgr_chMatch({closed}, %s)", fixes) == [
        ([],),
        ([5, 31, 9],),
    ]


@pytest.mark.parametrize(
    ("fixes", "sqlstate", "text"),
    [
        ("SELECT 1 AS x", "42703", "geom"),
        ("SELECT 'POINT(1 1)' AS geom, 'noon' AS time", "42804", "TIMESTAMP"),
        ("SELECT 'POINT(1 1)' AS geom, 'car' AS trace_id", "42804", "ANY-INTEGER"),
        ("SELECT 'POINT(1 1)' AS geom, unnest(ARRAY[5, 1, NULL, 0]) AS time", "22004", "row 3"),
        ("SELECT 'POINT(1 1)' AS geom, unnest(ARRAY[5, NULL]) AS trace_id", "22004", "row 2"),
        ("SELECT 'POINT(1 1)' AS geom, 0 AS accuracy", "22023", "Fix 1 has 0"),
        ("SELECT 'LINESTRING(1 1,2 2)' AS geom", "22023", "fix 1"),
        ("SELECT 'SRID=4326;POINT(1 1)' AS geom", "22023", "Fix 1 has SRID 4326"),
    ],
)
def test_bad_fixes(mapped, fixes, sqlstate, text):
    error = mapped.failure("SELECT pgr_chMatch('h', %s)", fixes)
    assert error.sqlstate == sqlstate
    assert text in f"{error.message_primary} {error.message_detail}"


def test_nothing_gives_no_rows(mapped):
    for call in "NULL, 'x'", "'h', NULL", "'h', 'SELECT wkt AS geom FROM streets LIMIT 0'":
        assert mapped.rows(f"SELECT * FROM pgr_chMatch({call})") == []
    assert mapped.rows("SELECT * FROM pgr_chMatch('h', 'SELECT NULL::text geom')") == [
        (1, 1, *[None] * 7)
    ]
    assert mapped.notices == ["No fix is near an open edge"]
    for call in (
        "'h', 1, NULL::int",
        "'h', 1, 2, NULL",
        "'h', NULL::bytea, 'POINT(1 1)'",
        "'h', 1, 999",
    ):
        assert mapped.rows(f"SELECT * FROM pgr_chAlternatives({call})") == []


def test_alternatives_by_ids_and_by_places(db):
    db.execute(MAPPED)
    by_ids = db.rows(
        "SELECT rank, agg_cost, agg_measure, overlap, edges FROM pgr_chAlternatives('h', 3, 16)"
    )
    assert by_ids[0] == (1, 3, None, 0, [7, 8, 9])
    places = "SELECT edges FROM pgr_chAlternatives('h', 'POINT(1 2)'::bytea, 'POINT(3 3)', max_overlap => 0.5)"
    assert db.rows(places) == [([7, 8, 11],), ([7, 10, 12],)]
    assert db.failure("SELECT pgr_chAlternatives('h', 3, 16, 0)").sqlstate == "22023"


def test_alternatives_explain_a_missing_route(db):
    db.execute(f"{CREATE}; SELECT pgr_chAlternatives('h', 1, 2)")
    assert db.notices == ["There is no route, since the end, at vertex 2, lies on an island"]
