"""Calls on about 1.2 M and 12 M edges, also with lines, and how soon they can be cancelled."""

import re
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import pairwise

import psycopg

from benchmarks.bench import Bench, Connection, megabytes_of, report, seconds_for
from benchmarks.geometry import PLACES, STREETS, load_corners
from benchmarks.routing import PAIRS, seconds_per_call

ANSWER = re.compile(r"^(\S+ \S+) .*logging memory contexts", re.MULTILINE)
# Has the adapter name its phase whenever it looks for a cancel, and not only every few seconds.
TALKATIVE = """
SET pg_contraction.progress = on;
DO LANGUAGE plpython3u $$
import sys
version = plpy.execute("SELECT _pgc_engine() AS version")[0]["version"]
loader = sys.modules["pg_contraction " + version]
loader.load("pg_contraction_server.postgres.settings").NOTICE_SECONDS = 0
$$"""

# Copies of New York, each a degree east of the last and joined to it by six roads
CITIES = f"""
SELECT id + tile * 400000 AS id, source + tile * 400000 AS source, target + tile * 400000 AS target,
    cost, reverse_cost, ST_Translate(geom, tile, 0) AS geom
FROM generate_series(0::bigint, {{0}} - 1) AS tile, ({STREETS["new_york"]}) AS city
UNION ALL
SELECT 390000 + id / 40000 + tile * 400000, id + tile * 400000, id + (tile + 1) * 400000, 1e6, 1e6,
    ST_MakeLine(ST_Point(x + tile, y, 4326), ST_Point(x + tile + 1, y, 4326))
FROM generate_series(0::bigint, {{0}} - 2) AS tile, corners WHERE id % 40000 = 0"""


def ten_times_larger(bench: Bench) -> None:
    bench.make_tiles("huge", 16)
    for table in "large", "huge":
        report("edges", bench.value(f"SELECT count(*) FROM {table}"))
        bench.db.execute("SELECT pgr_chDrop('h', true), pgr_chDrop('live', true)")
        watch(bench, "pgr_contraction", f"pgr_contraction('TABLE {table}')")
        watch(bench, "pgr_chCreate", f"pgr_chCreate('h', 'TABLE {table}')")
        report("    stored in", f"{bench.stored_megabytes('h'):.0f} MB")
        bench.make_pairs(table, PAIRS)
        start, end = bench.db.execute("SELECT source, target FROM pairs WHERE n = 1").fetchall()[0]
        watch(bench, "the first route", f"pgr_chDijkstra('h', {start}, {end})")
        for function in "pgr_chDijkstra", "pgr_chDijkstraCost":
            report(f"  {function}", f"{seconds_per_call(bench, function) * 1e6:,.0f} µs")
        one_to_all = f"pgr_chDijkstraCost('h', {start}, ARRAY(SELECT source FROM {table}))"
        watch(bench, "one to all", one_to_all)
        watch(bench, "customizable", f"pgr_chCreate('live', 'TABLE {table}', customizable => true)")
        watch(bench, "its first route", f"pgr_chDijkstra('live', {start}, {end})")
        updates = (
            f"SELECT pgr_chUpdate('live', ARRAY[{edge}], '{{-1}}');"
            f" SELECT pgr_chDijkstraCost('live', {start}, {end})"
            for edge in bench.value(f"SELECT ARRAY(SELECT id FROM {table} LIMIT 21)")
        )
        seconds = statistics.median(seconds_for(partial(bench.db.execute, sql)) for sql in updates)
        report("  an update and a cost", f"{seconds * 1e3:.1f} ms")
    report("a cancel, in each phase of", "ends the call in")
    plain = "pgr_chCreate('other', 'TABLE huge')"
    customizable = "pgr_chCreate('other', 'TABLE huge', customizable => true)"
    update = "pgr_chUpdate('live', 'SELECT id, 1 AS cost FROM huge')"
    for call, phases in {
        "pgr_contraction('TABLE huge')": ["reading edges", "contracting", "returning rows"],
        plain: ["linking edges", "contracting", "packing", "storing"],
        customizable: ["sorting edges", "dissecting", "adding shortcuts"],
        update: ["customizing"],
        one_to_all: ["routing", "returning rows"],
    }.items():
        report(f"  {call[:38]}", ", ".join(cancel(bench, call, phase) for phase in phases))
    bench.db.execute("SELECT pgr_chDrop('h'), pgr_chDrop('live'); DROP TABLE huge")
    bench.db.execute("CHECKPOINT")
    if bench.roads:
        load_corners(bench, bench.roads)
        for copies in 3, 33:
            with_geometry(bench, copies)


def with_geometry(bench: Bench, copies: int) -> None:
    """The places lie a few metres from the middles of random edges."""
    bench.db.execute(f"CREATE UNLOGGED TABLE cities AS {CITIES.format(copies)}")
    bench.db.execute("VACUUM ANALYZE cities")
    bench.db.execute(f"""DROP TABLE IF EXISTS places; SELECT setseed(0.5); CREATE TABLE places AS
        SELECT row_number() OVER () AS pid, ST_Translate(ST_Centroid(geom), 3e-5, 2e-5) AS geom
        FROM (SELECT geom FROM cities ORDER BY random() LIMIT {PLACES}) AS some_edges""")
    report("edges with lines", bench.value("SELECT count(*) FROM cities"))
    watch(bench, "pgr_chCreate", "pgr_chCreate('h', 'TABLE cities', geometry => 'geom')")
    report("    stored in", f"{bench.stored_megabytes('h'):.0f} MB")
    bench.db.execute("CHECKPOINT")
    routes = (
        "places AS a JOIN places AS b ON b.pid = a.pid + 1000 AND a.pid <= {},"
        " pgr_chRoute('h', a.geom, b.geom) WHERE line IS NOT NULL"
    )
    watch(bench, "the first pgr_chRoute", routes.format(1))
    with connect(bench) as db:
        seconds = seconds_for(lambda: db.execute(f"SELECT count(*) FROM {routes.format(1000)}"), 3)
    report("  pgr_chRoute", f"{seconds * 1e3:,.0f} µs")
    watch(bench, f"snapping {PLACES:,} places", "pgr_chSnap('h', 'TABLE places')")
    watch(bench, "pgr_linkedEdges", "pgr_linkedEdges('TABLE cities')")
    bench.db.execute("SELECT pgr_chDrop('h'); DROP TABLE cities")
    bench.db.execute("CHECKPOINT")


def connect(bench: Bench) -> Connection:
    db = bench.connect()
    db.execute("SET pg_contraction.max_memory = '16GB'")
    return db


def watch(bench: Bench, label: str, rows: str) -> None:
    """Runs a call, and finds the longest wait that a cancel would have had in any of its phases.

    A backend logs its memory contexts at just the places where it would notice a cancel.
    """
    known = bench.server.log.stat().st_size
    with connect(bench) as db, ThreadPoolExecutor(1) as pool:
        pid, start = db.info.backend_pid, time.perf_counter()
        running = pool.submit(db.execute, f"SELECT count(*) FROM {rows}")
        while not running.done():
            bench.db.execute(f"SELECT pg_log_backend_memory_contexts({pid})")
            time.sleep(0.05)
        running.result()
        seconds, peak = time.perf_counter() - start, megabytes_of(pid, "status", "VmHWM")
    stamps = ANSWER.findall(bench.server.log.read_bytes()[known:].decode())
    gaps = [(b - a).total_seconds() for a, b in pairwise(map(datetime.fromisoformat, stamps))]
    deaf = f"deaf for at most {max(gaps, default=seconds):.2f} s"
    report(f"  {label}", f"{seconds:.2f} s, {peak:.0f} MB; {deaf}")


def cancel(bench: Bench, rows: str, phase: str) -> str:
    """Cancels when the phase reports for the fifth time, so that it is well under way."""
    is_due, phases = threading.Event(), []

    def note(notice: psycopg.errors.Diagnostic) -> None:
        phases.append(re.split(": |,", notice.message_primary or "")[1])
        if phases.count(phase) == 5:
            is_due.set()

    with connect(bench) as db, ThreadPoolExecutor(1) as pool:
        db.execute(TALKATIVE)
        db.add_notice_handler(note)
        running = pool.submit(db.execute, f"SELECT count(*) FROM {rows}")
        running.add_done_callback(lambda _: is_due.set())
        is_due.wait()
        db.cancel()
        seconds = seconds_for(running.exception)
    if running.exception() is None:
        return f"{phase}: it ended first"
    with suppress(psycopg.errors.QueryCanceled):
        running.result()
    return f"{phase} {seconds:.2f} s"
