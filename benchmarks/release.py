"""Today's code beside an earlier release. Their runs alternate, since single times are noisy."""

import statistics
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy

import pg_contraction
from benchmarks import timed_work
from benchmarks.bench import (
    COLUMNS,
    STOPS,
    Bench,
    Connection,
    Run,
    megabytes_of,
    report,
    seconds_for,
)
from benchmarks.hierarchy import quality
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import checked
from tools.releases import built_release
from tools.throwaway import plain_environment

BASELINE = "0.3.1"
DATABASES = "baseline", "postgres"
# The sides take turns for this long and at least this often, unless that takes a minute.
SECONDS, FEWEST_ROUNDS = 6, 3
MANY_PAIRS = 10_000_000
PAIR_COUNTS = {"city": (10_000, 1_000_000, MANY_PAIRS), "large": (10_000, 1_000_000)}
COSTS = {
    "": "cost, reverse_cost",
    ", unit costs": "sign(cost + 0.5), sign(reverse_cost + 0.5)",
    ", costs that differ each way": "cost, reverse_cost * (1 + abs(hashint8(id) % 100) / 200.0)",
}
CALLS = {
    "pgr_contraction": "pgr_contraction('TABLE {}', ARRAY[1, 2])",
    "pgr_contractionHierarchies": "pgr_contractionHierarchies('TABLE {}')",
    "pgr_chCreate, customizable": "pgr_chCreate('live', 'TABLE {}', customizable => true)",
    "2,000 routes, LATERAL": "pairs, pgr_chDijkstra('h', source, target) WHERE n <= 2000",
    "  customizable": "pairs, pgr_chDijkstra('live', source, target) WHERE n <= 2000",
    "10,000 costs, LATERAL": "pairs, pgr_chDijkstraCost('h', source, target) WHERE n <= 10000",
    "1,000 x 1,000 matrix": f"pgr_chDijkstraCostMatrix('h', {STOPS})",
    "  its array from FROM": f"(SELECT {STOPS} OFFSET 0) s (a), pgr_chDijkstraCostMatrix('h', a)",
    "  as an array": f"(SELECT pgr_chCostArray('h', {STOPS}) OFFSET 0) s (a) WHERE a IS NOT NULL",
    "one to all": "(SELECT ARRAY(SELECT source FROM {}) OFFSET 0) s (a),"
    " pgr_chDijkstraCost('h', a[1], a)",
    "nearest of 100, for all": "(SELECT ARRAY(SELECT source FROM {}) OFFSET 0) s (a),"
    " pgr_chNearest('h', a, a[:100])",
    "100,000 combinations": "pgr_chDijkstraCost('h', 'TABLE pairs')",
}
# With two edges, and two vertices that are far apart
SMALL_CALLS = {
    "a two-row Points SQL": "pgr_chWithPointsCost('h', 'SELECT * FROM (VALUES (1, {0}, 0.3),"
    " (2, {1}, 0.6)) AS p (pid, edge_id, fraction)', -1, -2)",
    "a two-row Combinations SQL": "pgr_chDijkstraCost('h', 'SELECT * FROM (VALUES ({2}, {3}),"
    " ({3}, {2})) AS c (source, target)')",
    "a two-row Changes SQL": "pgr_chUpdate('live', 'SELECT id, 500 + 500 * random() AS cost"
    " FROM (VALUES ({0}), ({1})) AS c (id)')",
}
Side = Callable[[], Run]


def against_the_baseline(bench: Bench) -> None:
    libraries = built_release(BASELINE), Path(pg_contraction.__file__).parent.parent
    for library in libraries:
        bench.server.installation.install_extension(library)
    bench.db.execute("CREATE DATABASE baseline")
    with bench.connect("baseline") as old:
        old.execute(f"CREATE EXTENSION pg_contraction VERSION '{BASELINE}' CASCADE")
        for table in "city", "large":
            report(bench.labels[table], f"{BASELINE}, today")
            for kind, costs in reversed(COSTS.items()):  # so that the real costs stay in h
                bench.make_table("shape", f"SELECT id, source, target, {costs} FROM {table}")
                copy_table(bench.db, old, "shape")
                compare_calls(bench, f"pgr_chCreate{kind}", "pgr_chCreate('h', 'TABLE shape')")
                compare_python(bench, table, kind, libraries)
            bench.make_pairs(table, 100_000)
            for name in table, "pairs":
                copy_table(bench.db, old, name)
            old.execute("CREATE INDEX ON pairs (n)")
            for label, call in CALLS.items():
                compare_calls(bench, label, call.format(table))
            report_floors(bench, table)
            compare_small_calls(bench, table)
            compare_followed_inserts(bench, old, table)
            if MANY_PAIRS in PAIR_COUNTS[table]:
                compare_many_pairs(bench, old, table)
    bench.db.execute("SELECT pgr_chDrop('live')")


def compare(label: str, old: Side, new: Side, has_memory: bool = True) -> None:
    rounds: list[tuple[Run, Run]] = []
    spent = 0.0
    while spent < (SECONDS if len(rounds) >= FEWEST_ROUNDS else 60):
        spent += seconds_for(lambda: rounds.append((old(), new())))
    # A busy host only ever adds time, so the best runs are the ones to compare.
    before, now = (min(run.seconds for run in side) for side in zip(*rounds, strict=True))
    text = f"{before * 1e3:,.2f} ms, {now * 1e3:,.2f} ms: {before / now:.2f} times as fast"
    peaks = ", ".join(f"{run.megabytes:.0f} MB" for run in rounds[-1])
    report(f"  {label}", f"{text}; {peaks}" if has_memory else text)


def compare_python(bench: Bench, table: str, kind: str, libraries: tuple[Path, Path]) -> None:
    """On the edges in the table `shape`. Other kinds of cost get just the build."""
    edges = bench.server.folder / "edges.npz"
    saved = [bench.server.folder / side for side in DATABASES]
    numpy.savez(edges, **bench.columns("shape"))

    def run(work: str, side: int) -> Run:
        environment = plain_environment() | {"PYTHONPATH": str(libraries[side])}
        command = [sys.executable, "-m", timed_work.__name__, work, str(edges), str(saved[side])]
        seconds, megabytes = subprocess.check_output(command, env=environment).split()
        return Run(float(seconds), float(megabytes), None)

    def both(label: str, work: str) -> None:
        for file in saved if work in ("build", "customizable") else ():
            file.unlink(missing_ok=True)
        compare(label, partial(run, work, 0), partial(run, work, 1))

    both(f"the engine's build{kind}", "build")
    found = (quality(checked(bytearray(file.read_bytes()), Job())) for file in saved)
    report("    arcs and space", ", ".join(f"{arcs} and {space:.0f}" for arcs, space in found))
    if not kind:
        for count in PAIR_COUNTS[table]:
            both(f"costs for {count:,} pairs", f"costs {count}")
        both("2,000 paths, as a frame", "frame 2000")
        both("  as rows", "rows 2000")
        both("  in batches", "batches 2000")
        both("the customizable build", "customizable")
        both("  its 2,000 paths in batches", "batches 2000")
        both("  its update of all costs", "update")
        both("  its costs for 10,000 pairs", "costs 10000")


def compare_calls(bench: Bench, label: str, call: str, is_first: bool = False) -> None:
    """Each run has a new connection, which has made one small call before unless `is_first`."""

    def run(database: str) -> Run:
        with bench.connect(database) as db:
            if "pgr_chCreate" in call:
                db.execute("SELECT pgr_chDrop(%s, true)", [call.split("'")[1]])
                db.execute("CHECKPOINT")
            if not is_first:
                db.execute("SELECT pgr_contraction('SELECT 1 id, 1 source, 2 target, 1 AS cost')")
            seconds = seconds_for(lambda: db.execute(f"SELECT count(*) FROM {call}"))
            return Run(seconds, megabytes_of(db.info.backend_pid, "status", "VmHWM"), None)

    compare(label, partial(run, "baseline"), partial(run, "postgres"))


def report_floors(bench: Bench, table: str) -> None:
    """What PostgreSQL alone takes to read the edges, and to return as many rows as a matrix has."""
    columns = " + ".join(f"cardinality(array_agg({name}))" for name in COLUMNS.split(", "))
    arrays = "SELECT array_fill(n::int8, '{1000}'), array_fill(n::float8, '{1000}')"
    floors = {
        "array_agg of the five columns": f"SELECT {columns} FROM {table}",
        "unnest of two columns, 1,000 x 1,000": "SELECT count(*) FROM (SELECT unnest(a), unnest(b)"
        f" FROM ({arrays} FROM generate_series(1, 1000) AS n OFFSET 0) AS s (a, b)) AS rows",
    }
    with bench.connect() as db:
        db.execute("SET max_parallel_workers_per_gather = 0")  # as for the cursor that we read
        for label, query in floors.items():
            best = min(seconds_for(partial(db.execute, query)) for _ in range(7))
            report(f"  floor: {label}", f"{best * 1e3:,.2f} ms")


def compare_followed_inserts(bench: Bench, old: Connection, table: str) -> None:
    """Each adds a dead end, under the next free ids."""
    insert = """INSERT INTO roads SELECT id + 1, source, 1e9 + id, 1, 1
        FROM roads ORDER BY id DESC LIMIT 1"""
    for db in old, bench.db:
        db.execute(f"""CREATE TABLE roads AS TABLE {table}; ALTER TABLE roads ADD PRIMARY KEY (id);
            SELECT pgr_chCreate('of_roads', 'TABLE roads', customizable => true);
            SELECT pgr_chFollow('of_roads', 'roads')""")

    def run(db: Connection) -> Run:
        return Run(seconds_for(partial(db.execute, insert)), 0, None)

    compare("a followed INSERT", partial(run, old), partial(run, bench.db), has_memory=False)
    for db in old, bench.db:
        db.execute("SELECT pgr_chDrop('of_roads'); DROP TABLE roads")


def compare_small_calls(bench: Bench, table: str) -> None:
    """Each is a statement of its own on a warm connection, and has other ids than the last."""
    ids = bench.db.execute(f"""
        SELECT a.id, b.id, p.source, p.target FROM pairs AS p
        JOIN {table} AS a ON a.source = p.source JOIN {table} AS b ON b.source = p.target
        ORDER BY n LIMIT 100""").fetchall()
    first = "pgr_chDijkstra('h', {2}, {3})".format(*ids[0])
    compare_calls(bench, "a new connection's first route", first, is_first=True)

    def run(db: Connection, call: str) -> Run:
        queries = (f"SELECT * FROM {call.format(*some)}" for some in ids)
        times = [seconds_for(partial(db.execute, query, prepare=False)) for query in queries]
        return Run(statistics.median(times), 0, None)

    with bench.connect("baseline") as old, bench.connect() as new:
        for db in old, new:
            db.execute("SET synchronous_commit = off")  # the disk would drown the difference
        for label, call in SMALL_CALLS.items():
            compare(label, partial(run, old, call), partial(run, new, call), has_memory=False)


def compare_many_pairs(bench: Bench, old: Connection, table: str) -> None:
    for db in bench.db, old:
        db.execute(f"""
            SELECT setseed(0.5); CREATE UNLOGGED TABLE many AS
            WITH v AS (SELECT DISTINCT source FROM {table} ORDER BY 1),
                numbered AS (SELECT source, row_number() OVER () - 1 AS n FROM v),
                size AS (SELECT count(*) FROM v),
                drawn AS MATERIALIZED (
                    SELECT floor(random() * count)::int8 AS a, floor(random() * count)::int8 AS b
                    FROM size, generate_series(1, {MANY_PAIRS}))
            SELECT s.source, t.source AS target
            FROM drawn JOIN numbered AS s ON s.n = a JOIN numbered AS t ON t.n = b""")
        db.execute("VACUUM ANALYZE many")
    compare_calls(bench, f"{MANY_PAIRS:,} combinations", "pgr_chDijkstraCost('h', 'TABLE many')")
    for db in bench.db, old:
        db.execute("DROP TABLE many")


def copy_table(source: Connection, target: Connection, name: str) -> None:
    (columns,) = source.execute(
        "SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)"
        f" FROM pg_attribute WHERE attrelid = '{name}'::regclass AND attnum > 0"
    ).fetchall()[0]
    target.execute(f"DROP TABLE IF EXISTS {name}; CREATE TABLE {name} ({columns})")
    with (
        source.cursor().copy(f"COPY {name} TO STDOUT (FORMAT binary)") as reader,
        target.cursor().copy(f"COPY {name} FROM STDIN (FORMAT binary)") as writer,
    ):
        writer.write(b"".join(reader))
    target.execute(f"VACUUM ANALYZE {name}")
