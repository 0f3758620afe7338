"""Stored hierarchies: routes, costs and many connections."""

import re
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.bench import STOPS, Bench, megabytes_of, report, seconds_for

PAIRS = 5000


def store(bench: Bench, table: str) -> None:
    bench.store(table)
    bench.make_pairs(table, PAIRS)


def seconds_per_call(bench: Bench, function: str) -> float:
    """In the server, with one call for each pair and every row produced."""
    query = f"SELECT count(agg_cost) FROM pairs, {function}('h', source, target)"
    return seconds_for(lambda: bench.value(query), 5) / PAIRS


def against_pgrouting(bench: Bench) -> None:
    store(bench, "city")
    pairs = bench.db.execute(
        "SELECT source, target FROM pairs, pgr_chDijkstraCost('h', source, target)"
        " ORDER BY n LIMIT 5"
    ).fetchall()

    def in_new_connections(function: str) -> float:
        queries = (f"SELECT count(*) FROM {function}, {start}, {end})" for start, end in pairs)
        return statistics.median(bench.run(query, 1).seconds for query in queries)

    theirs = in_new_connections("pgr.pgr_dijkstra('TABLE city'")
    report(f"{bench.labels['city']}: one pgr_dijkstra", f"{theirs:.3f} s")
    for label, seconds in (
        ("  route", seconds_per_call(bench, "pgr_chDijkstra")),
        ("  cost", seconds_per_call(bench, "pgr_chDijkstraCost")),
        ("  a new connection's first route", in_new_connections("pgr_chDijkstra('h'")),
    ):
        report(label, f"{seconds * 1e6:,.0f} µs: {theirs / seconds:,.0f} times as fast")
    steps = bench.value("SELECT count(*) FROM pairs, pgr_chDijkstra('h', source, target)")
    report("  rows in a route", f"{steps / PAIRS:.0f}")
    for entry in bench.server.data.glob("base/pgsql_tmp/*pg_contraction/*"):
        entry.unlink()
    cold = bench.run("SELECT count(*) FROM pgr_chDijkstra('h', {}, {})".format(*pairs[0]), 1)
    report("  first route with an empty cache", cold)

    store(bench, "town")
    ours = bench.run(f"SELECT sum(agg_cost) FROM pgr_chDijkstraCostMatrix('h', {STOPS})", 5)
    peer = bench.run(
        f"SELECT sum(agg_cost) FROM pgr.pgr_dijkstraCostMatrix('TABLE town', {STOPS})", 1
    )
    report(
        f"{bench.labels['town']}: 1,000 x 1,000 matrix",
        f"{ours.seconds:.3f} s, pgRouting {peer.seconds:.1f} s: {peer.seconds / ours.seconds:.0f}"
        f" times as fast; the sums {'agree' if ours.value == peer.value else 'DIFFER'}",
    )


def connections(bench: Bench) -> None:
    store(bench, "city")
    report("the hierarchy", f"{bench.stored_megabytes('h'):.0f} MB")
    script = bench.server.folder / "pgbench.sql"
    for function in "pgr_chDijkstraCost", "pgr_chDijkstra":
        script.write_text(
            f"\\set n random(1, {PAIRS})\n"
            f"SELECT count(agg_cost) FROM pairs, {function}('h', source, target) WHERE n = :n;\n"
        )
        for clients, protocol in (1, "simple"), (1, "prepared"), (32, "prepared"):
            options = ["-n", "-T6", "-j2", f"-c{clients}", "-M", protocol, "-f", str(script)]
            with ThreadPoolExecutor(1) as pool:
                running = pool.submit(
                    bench.server.client, "pgbench", *options, stdout=subprocess.PIPE
                )
                time.sleep(3)
                pids = bench.value(
                    "SELECT array_agg(pid) FROM pg_stat_activity WHERE application_name = 'pgbench'"
                )
                memory = sum(megabytes_of(pid, "smaps_rollup", "Pss") for pid in pids)
            rate = float(re.findall(rb"tps = ([0-9.]+)", running.result().stdout)[0])
            report(
                f"{function}, {clients} {protocol}", f"{rate:,.0f} a second, {memory:.0f} MB in all"
            )
