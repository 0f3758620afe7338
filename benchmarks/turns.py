"""Hierarchies with turn restrictions, beside those without and beside pgr_trsp."""

import statistics
from functools import partial

from benchmarks import networks
from benchmarks.bench import (
    COLUMNS,
    Bench,
    alternating,
    report,
    seconds_for,
    times_as_fast,
    times_as_long,
)
from benchmarks.hierarchy import search_times
from pg_contraction import contraction_hierarchy

RULES = ", restrictions_sql => 'TABLE rules'"


def against_no_rules(bench: Bench) -> None:
    if bench.roads:
        bench.make_table("centre", f"SELECT {COLUMNS} FROM heidelberg")
        compare(bench, "heidelberg", "centre", "TABLE heidelberg_restrictions", 7)
    compare(bench, bench.labels["city"], "city", networks.some_turns("city"), 1)
    bench.make_pairs("city", 1000)
    ours = seconds_for(bench.counting("pairs, pgr_chDijkstra('ruled', source, target)"), 3) / 1000
    theirs = statistics.median(
        seconds_for(bench.counting(f"pgr_trsp('TABLE city', 'TABLE rules', {start}, {end})"))
        for start, end in bench.db.execute("SELECT source, target FROM pairs WHERE n <= 3")
    )
    report("  a route, pgr_trsp", times_as_fast(ours, theirs))


def compare(bench: Bench, label: str, table: str, rules_sql: str, rounds: int) -> None:
    bench.db.execute(f"DROP TABLE IF EXISTS rules; CREATE TABLE rules AS {rules_sql}")
    rules = bench.db.execute("SELECT path, cost FROM rules").fetchall()
    columns = bench.columns(table)
    report(f"{label}, {len(rules)} restrictions", "with them, without")
    for kind, is_customizable in ("customizable", True), ("plain", False):
        options = f"{RULES}, customizable => {is_customizable}"
        times = alternating(
            partial(bench.store, table, "ruled", options),
            partial(bench.store, table),
            rounds=rounds,
        )
        report(f"  {kind}: pgr_chCreate", times_as_long(*times))
        report(
            "    tables",
            f"{bench.stored_megabytes('ruled'):.1f} MB, {bench.stored_megabytes('h'):.1f} MB",
        )
        ruled = contraction_hierarchy(columns, restrictions=rules, customizable=is_customizable)
        report(
            "    10,000 costs in the engine",
            times_as_long(*search_times(ruled, contraction_hierarchy(columns))),
        )
