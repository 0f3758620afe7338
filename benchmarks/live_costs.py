"""Customizable hierarchies: their making, their updates, and what updates leave behind."""

import itertools
import random
from typing import Any

import numpy

from benchmarks.bench import Bench, alternating, report, seconds_for, times_as_fast, times_as_long
from benchmarks.hierarchy import build_from, search_times
from benchmarks.peer import metis_chordal_edges
from pg_contraction import contraction_hierarchy
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Options, create, updater_of

UPDATES = 10_000
WATCHED = 500


def against_a_plain_hierarchy(bench: Bench) -> None:
    for table in "city", "large":
        columns = bench.columns(table)
        report(bench.labels[table], "customizable, plain")
        in_the_engine(columns)
        bench.make_table("changing", f"TABLE {table}")
        bench.make_pairs(table, 2000)
        plain, live = numpy.median(
            [
                (bench.store("changing"), bench.store("changing", "live", ", customizable => true"))
                for _ in range(3)
            ],
            axis=0,
        )
        report("  pgr_chCreate", times_as_long(live, plain))
        report(
            "  tables",
            f"{bench.stored_megabytes('live'):.0f} MB, {bench.stored_megabytes('h'):.0f} MB",
        )
        ours = bench.value("SELECT shortcuts FROM pgr_hierarchies WHERE name::text ~ 'live'")
        theirs = metis_chordal_edges(columns)
        report("  chordal edges, METIS's", f"{ours}, {theirs}: {ours / theirs:.2f}")
        bench.make_table(
            "changing",
            f"SELECT id, source, target, cost * f, reverse_cost * f FROM {table},"
            " LATERAL (SELECT 1 + id % 5 / 10.0::float8) AS traffic (f)",
        )
        refresh = seconds_for(bench.counting("pgr_chRefresh('live', keep_order => true)"), 3)
        report("  pgr_chRefresh with keep_order", times_as_fast(refresh, plain))
        report("    of the plain one", times_as_fast(*refresh_and_create(bench)))
        single_updates(bench, columns, plain)


def refresh_and_create(bench: Bench) -> list[float]:
    """The seconds of each for a plain hierarchy, both of them on the changed costs."""
    refresh, rounds = bench.counting("pgr_chRefresh('h', keep_order => true)"), []
    for _ in range(3):
        create = bench.store("changing", "fresh")  # which ends with a checkpoint
        rounds.append((seconds_for(refresh), create))
    bench.db.execute("SELECT pgr_chDrop('fresh')")
    return list(numpy.median(rounds, axis=0))


def in_the_engine(columns: dict[str, Any]) -> None:
    live = contraction_hierarchy(columns, customizable=True, threads=2)
    factors = 1 + columns["id"] % 5 / 10, 1.0
    changes = itertools.cycle([(columns["cost"] * f, columns["reverse_cost"] * f) for f in factors])
    graph = Graph(job := Job(threads=2), directed=True, is_customizable=True)
    graph.add(*columns.values())
    updater = updater_of(create(graph, Options()))
    log = [updater.find(columns["id"], *next(changes), job)]
    engine, python, build = alternating(
        lambda: updater.customize_all(log, job),
        lambda: live.update(columns["id"], *next(changes)),
        lambda: build_from(columns),
        rounds=3,
    )
    report("  all costs anew, the engine's build", times_as_fast(engine, build))
    report("    through Hierarchy.update", times_as_fast(python, build))
    report(
        "  10,000 costs in the engine",
        times_as_long(*search_times(live, contraction_hierarchy(columns))),
    )


def single_updates(bench: Bench, columns: dict[str, Any], plain_seconds: float) -> None:
    rng = random.Random(1)
    route = "SELECT count(*) FROM pairs, pgr_chDijkstraCost('live', source, target)"

    def update() -> None:
        row, factor = rng.randrange(len(columns["id"])), rng.choice([0.5, 2, 10, -1])
        costs = (
            [float(columns[name][row]) * factor] if columns[name][row] >= 0 else [-1.0]
            for name in ("cost", "reverse_cost")
        )
        bench.db.execute(
            "SELECT pgr_chUpdate('live', %s::int8[], %s, %s)",
            [[int(columns["id"][row])], *costs],
            prepare=True,
        )

    def state() -> Any:
        bench.db.execute("VACUUM live")
        first = bench.run(f"{route} WHERE n = 1", 5).seconds
        return numpy.array(
            [seconds_for(lambda: bench.value(route), 5), first, bench.stored_megabytes("live")]
        )

    before = state()
    start, end = bench.db.execute("SELECT source, target FROM pairs WHERE n = 1").fetchall()[0]
    with bench.connect() as other:

        def update_and_ask() -> None:
            for _ in range(WATCHED):
                update()
                other.execute(
                    f"SELECT * FROM pgr_chDijkstraCost('live', {start}, {end})", prepare=True
                )

        position = bench.value("SELECT pg_current_wal_lsn()")
        seconds = seconds_for(update_and_ask) / WATCHED
    report("  update, commit, cost elsewhere", times_as_fast(seconds, plain_seconds))
    for _ in range(UPDATES - WATCHED):
        update()
    wal = bench.value(f"SELECT pg_current_wal_lsn() - '{position}'") / UPDATES
    report("  WAL for an update", f"{wal / 1000:.1f} kB")
    report(
        f"  after {UPDATES:,} updates",
        "costs {:.2f}, a first cost {:.2f}, the table {:.2f} of before".format(*state() / before),
    )
