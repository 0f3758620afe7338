"""Cancelling, progress and threads."""

import os
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psycopg
import pytest

from pg_contraction.engine.runtime import usable_cpus
from support.calls import LINES, SMALL
from support.databases import wait_until
from support.load import (
    ENDLESS,
    ENDLESS_LINES,
    NO_RULES,
    assert_threads,
    backend,
    chain,
    dense,
    exploding,
    grid,
    private_megabytes,
)

LONG_BUILD = f"pgr_contractionHierarchies('{dense(4000, 40000)}')"
STOPS = "ARRAY(SELECT generate_series(1, 10000))"
POINTS = "SELECT generate_series(1, 9999) edge_id, 0.5 fraction"
LONG = {
    "reading": f"pgr_contraction('{ENDLESS}')",
    "hierarchy": LONG_BUILD,
    "expanding": exploding(20_000),
    "matrix": f"pgr_chDijkstraCostMatrix('h', {STOPS})",
    "paths": f"pgr_chDijkstra('h', 1, {STOPS})",
    "reach": f"pgr_chDrivingDistance('h', {STOPS}, 'Infinity')",
    "nearest": f"pgr_chNearest('h', {STOPS}, {STOPS}, 5000)",
    "via": "pgr_chDijkstraVia('h', ARRAY(SELECT 1 + g % 2 * 9999 FROM generate_series(1, 9999) g))",
    "points": f"pgr_chWithPointsCostMatrix('h', '{POINTS}', ARRAY(SELECT -generate_series(1, 9999)))",
    "measures": f"pgr_chDijkstraMeasure('h', {STOPS}, {STOPS})",
    "array": "generate_series(1, 999) g, pgr_chCostArray('h', ARRAY(SELECT generate_series(g, g + 999)))",
    "route": "pgr_chRoute('h', ARRAY(SELECT 1 + g % 2 * 9999 FROM generate_series(1, 99999) g))",
    "reached edges": f"pgr_chReachedEdges('h', {STOPS}, 'Infinity')",
    "flaws": "generate_series(1, 99999) g, pgr_chFlaws('h', 10 + 0 * g)",
    "loads": f"generate_series(1, 999) g, pgr_chLoads('h', {STOPS}, ARRAY(SELECT generate_series(g, 9999)))",
    "trips": f"pgr_chLoads('h', '{ENDLESS}')",
    "capacities": f"pgr_chEquilibrium('live', 'TABLE edges', 'SELECT id, 1 capacity FROM ({ENDLESS}) e')",
    "equilibrium": "generate_series(1, 99999) g,"
    " pgr_chEquilibrium('live', 'TABLE edges', 'SELECT id, 1 capacity FROM edges', 0 * g)",
    "matching": "generate_series(1, 99999) g,"
    f" pgr_chMatch('live', 'SELECT ''POINT(1 1)'' AS geom FROM ({chain(1000)}) e', 1 + 0 * g)",
    "alternatives": "generate_series(1, 99999) g, pgr_chAlternatives('h', 1 + g % 9, 9999)",
    "lines": f"pgr_chCreate('other', '{ENDLESS_LINES}', geometry => 'geom')",
    "places": f"pgr_chSnap('h', '{ENDLESS_LINES.replace('LINESTRING(0 0,', 'POINT(')}')",
    "linking": f"pgr_linkedEdges('{ENDLESS_LINES} LIMIT 40000', crossings => true)",
    "merging": f"pgr_mergedEdges('{ENDLESS}')",
    "customizing": f"pgr_chCreate('other', '{dense(8000, 40000)}', customizable => true)",
    "turn rules": f"pgr_chCreate('other', '{grid(250)}', restrictions_sql => '{NO_RULES}')",
    "changes": f"pgr_chUpdate('h', '{ENDLESS}')",
    "extras": f"pgr_chWith('h', '{ENDLESS}')",
    "combinations": f"pgr_chDijkstra('h', '{ENDLESS}')",
}

pytestmark = pytest.mark.usefixtures("shared_server")


def cpu_seconds(process):
    """Of the main thread. Unlike the clock, it does not run while the machine is busy elsewhere."""
    with open(f"/proc/{process.pid}/schedstat") as status:
        return int(status.read().split()[0]) / 1e9


def assert_cancels(db, call, after):
    """Returns false if the call ended by itself first."""
    process = backend(db)
    with db.another() as other, ThreadPoolExecutor(1) as pool:
        started = cpu_seconds(process)
        running = pool.submit(db.execute, f"SELECT count(*) FROM {call}")
        wait_until(lambda: running.done() or cpu_seconds(process) - started >= after)
        other.rows("SELECT pg_cancel_backend(%s)", process.pid)
        asked = cpu_seconds(process)
        if running.exception() is None:
            return False
        assert cpu_seconds(process) - asked < 0.25
    assert running.exception().sqlstate == "57014"
    assert running.exception().diag.message_primary == "canceling statement due to user request"
    assert_threads(process, 1)
    assert db.value(SMALL) == 7
    return True


@pytest.mark.parametrize("phase", LONG)
def test_cancel_and_timeout(db, phase):
    db.execute(f"SELECT pgr_chCreate('h', '{chain(10_000)}', measure => 'id')")
    db.execute(f"SELECT pgr_chCreate('live', '{LINES}', customizable => true, geometry => 'wkt')")
    before = private_megabytes(db)
    assert assert_cancels(db, LONG[phase], 0.7)
    db.execute("SET statement_timeout = '500ms'")
    error = db.failure(f"SELECT count(*) FROM {LONG[phase]}")
    assert (error.sqlstate, error.message_primary) == (
        "57014",
        "canceling statement due to statement timeout",
    )
    assert private_megabytes(db) - before < 20


@pytest.mark.parametrize(
    "call",
    [
        "pgr_contractedEdges('TABLE big', true, '{2}')",
        "pgr_chCreate('h', 'TABLE big')",
        "pgr_chCreate('h', 'TABLE big', customizable => true)",
    ],
)
def test_cancel_at_any_moment_of_a_large_call(db, call):
    db.execute(f"CREATE TABLE big AS {chain(600_000)}; {SMALL}")
    before, after = private_megabytes(db), 0.1
    while assert_cancels(db, call, after):
        assert private_megabytes(db) - before < 30
        assert db.rows("TABLE pgr_hierarchies") == []
        after = after * 1.15 + 0.1
    assert after > 0.3


def test_cancel_at_any_moment_of_many_pairs(db):
    db.execute(f"""SELECT pgr_chCreate('h', '{grid(128)}'); CREATE TABLE pairs AS
        SELECT hashint4(g) & 16383 AS source, hashint4(-g) & 16383 AS target
        FROM generate_series(1, 1000000) g""")
    after = 0.1
    while assert_cancels(db, "pgr_chDijkstraCost('h', 'TABLE pairs')", after):
        after += 0.2
    assert after > 0.3


@pytest.mark.parametrize("ending", ["CLOSE c", "ROLLBACK", "SELECT 1 / 0", "terminate"])
def test_a_result_that_is_left_half_read_ends_its_thread(db, shared_server, ending):
    with db.another() as reader:
        process = backend(reader)
        reader.execute(
            f"BEGIN; DECLARE c CURSOR FOR SELECT pgr_contractionHierarchies('{grid(150)}')"
        )
        assert len(reader.rows("FETCH 10000 FROM c")) == 10_000
        assert reader.value(SMALL) == 7
        assert_threads(process, min(2, usable_cpus()))
        if ending == "terminate":
            assert db.value("SELECT pg_terminate_backend(%s, 1000)", process.pid)
            reader.close()
        else:
            with suppress(psycopg.errors.DivisionByZero):
                reader.execute(ending)
            reader.execute("ROLLBACK")
            assert_threads(process, 1)
            assert reader.value(SMALL) == 7
    assert b"terminated by signal" not in shared_server.log.read_bytes()


def start_long_build(db, pool):
    running = pool.submit(db.execute, f"SELECT count(*) FROM {LONG_BUILD}")
    wait_until(lambda: cpu_seconds(backend(db)) > 0.7)
    return running


@pytest.mark.parametrize("phase", ["reading", "hierarchy", "matrix"])
def test_terminate(db, shared_server, phase):
    db.execute(f"SELECT pgr_chCreate('h', '{chain(10_000)}')")
    with db.another() as victim, ThreadPoolExecutor(1) as pool:
        process = backend(victim)
        running = pool.submit(victim.execute, f"SELECT count(*) FROM {LONG[phase]}")
        wait_until(lambda: cpu_seconds(process) > 0.7)
        assert db.value("SELECT pg_terminate_backend(%s, 1000)", process.pid)
        assert isinstance(running.exception(), psycopg.errors.AdminShutdown)
    assert db.value(SMALL) == 7
    assert b"terminated by signal" not in shared_server.log.read_bytes()


@pytest.mark.parametrize(
    ("setup", "threads"),
    [
        ("SELECT", 3),
        ("SET max_parallel_maintenance_workers = 0", 1),
        ("SET pg_contraction.threads = 1", 1),
        ("SET pg_contraction.threads = 9999", 20),
        (
            "SET pg_contraction.threads = 2; INSERT INTO pgr_contraction_limits VALUES ('threads', 1)",
            1,
        ),
    ],
)
def test_threads_are_bounded_and_take_no_signals(db, setup, threads):
    db.execute(setup)
    pid = db.info.backend_pid
    with ThreadPoolExecutor(1) as pool:
        start_long_build(db, pool)
        masks = []
        for task in set(os.listdir(f"/proc/{pid}/task")) - {str(pid)}:
            with open(f"/proc/{pid}/task/{task}/status") as status:
                masks.append(int(re.search(r"SigBlk:\s*(\w+)", status.read())[1], 16))
        db.cancel()
    assert len(masks) + 1 == min(threads, usable_cpus())
    for name in signal.SIGINT, signal.SIGTERM, signal.SIGQUIT, signal.SIGALRM, signal.SIGUSR1:
        assert all(mask >> (name - 1) & 1 for mask in masks)


def test_a_side_query_tells_of_its_progress(db):
    slow = "SELECT 1 source, 2 target, pg_sleep(CASE g WHEN 1 THEN 3 ELSE 0 END)::text FROM generate_series(1, 2) g"
    db.execute(f"SELECT pgr_chCreate('h', 'TABLE edges'); SELECT pgr_chDijkstraCost('h', '{slow}')")
    assert db.notices == ["pg_contraction: reading combinations"]


def test_progress_speaks_only_in_a_long_build(db):
    db.execute(f"SELECT count(*) FROM pgr_contractionHierarchies('{grid(30)}')")
    assert db.notices == []
    with db.another() as silent, ThreadPoolExecutor(2) as pool:
        silent.execute("SET pg_contraction.progress = off")
        for connection in silent, db:
            start_long_build(connection, pool)
        time.sleep(3.5)
        db.cancel()
        silent.cancel()
    assert re.fullmatch(r"pg_contraction: contracting, \d+%", db.notices[0])
    assert silent.notices == []
