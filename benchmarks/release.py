"""Today's code beside the last release. Their runs alternate, since single times are noisy."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy

import pg_contraction
from benchmarks.bench import STOPS, Bench, Connection, megabytes_of, report, seconds_for
from benchmarks.hierarchy import quality
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import checked
from tools.releases import built_release
from tools.throwaway import plain_environment

BASELINE = "0.2.1"
# The sides take turns for this long, and at least this often.
SECONDS, FEWEST_ROUNDS = 12, 3
# Through the public API, which both versions have.
BUILD = """
import os, sys, time, numpy, pg_contraction
columns = dict(numpy.load(sys.argv[1]))
pg_contraction.contraction_hierarchy([(1, 1, 2, 1)])
start = time.perf_counter()
hierarchy = pg_contraction.contraction_hierarchy(columns, threads=2)
print(time.perf_counter() - start)
if not os.path.exists(sys.argv[2]):
    hierarchy.save(sys.argv[2])
"""
CALLS = {
    "pgr_contraction": "pgr_contraction('TABLE {}', ARRAY[1, 2])",
    "pgr_contractionHierarchies": "pgr_contractionHierarchies('TABLE {}')",
    "pgr_chCreate": "pgr_chCreate('h', 'TABLE {}')",
    "2,000 routes, LATERAL": "pairs, pgr_chDijkstra('h', source, target) WHERE n <= 2000",
    "10,000 costs, LATERAL": "pairs, pgr_chDijkstraCost('h', source, target) WHERE n <= 10000",
    "1,000 x 1,000 matrix": f"pgr_chDijkstraCostMatrix('h', {STOPS})",
    "  its array from FROM": f"(SELECT {STOPS} OFFSET 0) s (a), pgr_chDijkstraCostMatrix('h', a)",
    "  as an array": f"(SELECT pgr_chCostArray('h', {STOPS}) OFFSET 0) s (a) WHERE a IS NOT NULL",
    "nearest of 100, for all": "(SELECT ARRAY(SELECT source FROM {}) OFFSET 0) s (a),"
    " pgr_chNearest('h', a, a[:100])",
    "100,000 combinations": "pgr_chDijkstraCost('h', 'TABLE pairs')",
}


def against_the_last_release(bench: Bench) -> None:
    old_library = built_release(BASELINE)
    bench.server.installation.install_extension(old_library)
    bench.server.installation.install_extension()
    bench.db.execute("CREATE DATABASE baseline")
    with bench.connect("baseline") as old:
        old.execute(f"CREATE EXTENSION pg_contraction VERSION '{BASELINE}' CASCADE")
        for table in "city", "large":
            report(bench.labels[table], f"{BASELINE}, today")
            compare_builds(bench, table, old_library)
            bench.make_pairs(table, 100_000)
            for name in table, "pairs":
                copy_table(bench.db, old, name)
            for label, call in CALLS.items():
                compare_calls(bench, label, f"SELECT count(*) FROM {call.format(table)}")


def compare(old: Callable[[], float], new: Callable[[], float]) -> str:
    times: list[tuple[float, float]] = []
    while len(times) < FEWEST_ROUNDS or sum(map(sum, times)) < SECONDS:
        times.append((old(), new()))
    before, now = (statistics.median(side) for side in zip(*times, strict=True))
    return f"{before:.3f} s, {now:.3f} s: {before / now:.2f} times as fast"


def compare_builds(bench: Bench, table: str, old_library: Path) -> None:
    def build(library: Path, edges: Path, saved: Path) -> float:
        environment = plain_environment() | {"PYTHONPATH": str(library)}
        command = [sys.executable, "-c", BUILD, str(edges), str(saved)]
        return float(subprocess.check_output(command, env=environment))

    columns = bench.columns(table)
    units = {name: numpy.where(columns[name] < 0, -1.0, 1.0) for name in ("cost", "reverse_cost")}
    for label, edges in (
        ("the engine's build", columns),
        ("the same with unit costs", columns | units),
    ):
        with tempfile.TemporaryDirectory() as folder:
            file, old, new = (Path(folder, name) for name in ("edges.npz", "old", "new"))
            numpy.savez(file, **edges)
            library = Path(pg_contraction.__file__).parent.parent
            builds = partial(build, old_library, file, old), partial(build, library, file, new)
            report(f"  {label}", compare(*builds))
            found = (quality(checked(bytearray(side.read_bytes()), Job())) for side in (old, new))
            report(
                "    arcs and space", ", ".join(f"{arcs} and {space:.0f}" for arcs, space in found)
            )


def compare_calls(bench: Bench, label: str, query: str) -> None:
    """Each run has a new connection, which has made one small call before."""
    peaks: dict[str, float] = {}

    def run(database: str) -> float:
        with bench.connect(database) as db:
            if "pgr_chCreate" in query:
                db.execute("SELECT pgr_chDrop('h', true)")
                db.execute("CHECKPOINT")
            db.execute("SELECT pgr_contraction('SELECT 1 id, 1 source, 2 target, 1 AS cost')")
            seconds = seconds_for(lambda: db.execute(query))
            peaks[database] = megabytes_of(db.info.backend_pid, "status", "VmHWM")
        return seconds

    times = compare(partial(run, "baseline"), partial(run, "postgres"))
    report(f"  {label}", f"{times}; {peaks['baseline']:.0f} MB, {peaks['postgres']:.0f} MB")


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
