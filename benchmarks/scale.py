"""The same calls on about 1.2 M and 12 M edges, and how soon they could be cancelled."""

import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import partial
from itertools import pairwise

import psycopg

from benchmarks.bench import Bench, megabytes_of, report, seconds_for
from benchmarks.routing import PAIRS, seconds_per_call

ANSWER = re.compile(r"^(\S+ \S+) .*logging memory contexts", re.MULTILINE)


def ten_times_larger(bench: Bench) -> None:
    bench.make_tiles("huge", 16)
    for table in "large", "huge":
        report("edges", bench.value(f"SELECT count(*) FROM {table}"))
        bench.db.execute("SELECT pgr_chDrop('h', true), pgr_chDrop('live', true)")
        watch(bench, "pgr_contraction", f"pgr_contraction('TABLE {table}')")
        seconds = watch(bench, "pgr_chCreate", f"pgr_chCreate('h', 'TABLE {table}')")
        report("    stored in", f"{bench.stored_megabytes('h'):.0f} MB")
        cancel(bench, f"pgr_chCreate('other', 'TABLE {table}')", seconds * 0.4)
        bench.make_pairs(table, PAIRS)
        start, end = bench.db.execute("SELECT source, target FROM pairs WHERE n = 1").fetchall()[0]
        watch(bench, "the first route", f"pgr_chDijkstra('h', {start}, {end})")
        for function in "pgr_chDijkstra", "pgr_chDijkstraCost":
            report(f"  {function}", f"{seconds_per_call(bench, function) * 1e6:,.0f} µs")
        everyone = f"ARRAY(SELECT source FROM {table})"
        watch(bench, "one to all", f"pgr_chDijkstraCost('h', {start}, {everyone})")
        watch(bench, "customizable", f"pgr_chCreate('live', 'TABLE {table}', customizable => true)")
        watch(bench, "its first route", f"pgr_chDijkstra('live', {start}, {end})")
        updates = (
            f"SELECT pgr_chUpdate('live', ARRAY[{edge}], '{{-1}}');"
            f" SELECT pgr_chDijkstraCost('live', {start}, {end})"
            for edge in bench.value(f"SELECT ARRAY(SELECT id FROM {table} LIMIT 21)")
        )
        seconds = statistics.median(seconds_for(partial(bench.db.execute, sql)) for sql in updates)
        report("  an update and a cost", f"{seconds * 1e3:.1f} ms")


def watch(bench: Bench, label: str, rows: str) -> float:
    """Runs a call, and finds the longest wait that a cancel would have had in any of its phases.

    A backend logs its memory contexts at just the places where it would notice a cancel.
    """
    known = bench.server.log.stat().st_size
    with bench.connect() as db, ThreadPoolExecutor(1) as pool:
        db.execute("SET pg_contraction.max_memory = '16GB'")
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
    return seconds


def cancel(bench: Bench, rows: str, after: float) -> None:
    with bench.connect() as db, ThreadPoolExecutor(1) as pool:
        db.execute("SET pg_contraction.max_memory = '16GB'")
        running = pool.submit(db.execute, f"SELECT count(*) FROM {rows}")
        time.sleep(after)
        db.cancel()
        seconds = seconds_for(running.exception)
    assert isinstance(running.exception(), psycopg.errors.QueryCanceled)
    report("    a cancel in mid-build ends it in", f"{seconds:.2f} s")
