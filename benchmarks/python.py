"""The Python API and the command line, beside the engine, SciPy and OSMnx."""

import gzip
import subprocess
import sys
from collections import deque
from itertools import repeat

import numpy
import osmnx
from scipy.sparse import csgraph

from benchmarks.bench import Bench, alternating, report, seconds_for, times_as_fast, times_as_long
from benchmarks.hierarchy import store_from
from benchmarks.peer import as_sparse
from pg_contraction import contraction_hierarchy, merge
from pg_contraction.engine.routing import Query, Router, find_totals
from pg_contraction.engine.runtime import Job

QUERIES = 10_000


def all_of_it(bench: Bench) -> None:
    against_the_engine(bench)
    command_line(bench)
    if bench.roads:
        extract = bench.server.folder / "andorra.osm"
        extract.write_bytes(gzip.decompress((bench.roads / "andorra.osm.gz").read_bytes()))
        graph = osmnx.graph_from_xml(extract, simplify=False)
        times = alternating(
            lambda: merge(graph, weight="length").to_networkx(),
            lambda: osmnx.simplify_graph(graph),
            rounds=3,
        )
        report("andorra: merge, OSMnx", times_as_fast(*times))


def against_the_engine(bench: Bench) -> None:
    columns = bench.columns("city")
    hierarchy = contraction_hierarchy(columns, threads=2)
    query, everyone = Query(Router(store_from(columns)), Job(threads=2)), hierarchy.vertices
    starts, ends = numpy.random.default_rng(1).choice(everyone, (2, QUERIES))
    matrix, stops = as_sparse(columns), starts[:1000]
    times = alternating(
        lambda: hierarchy.cost_matrix(everyone[:1], everyone),
        lambda: csgraph.dijkstra(matrix, indices=0),
        rounds=21,
    )
    report(f"{bench.labels['city']}: one to all, SciPy", times_as_fast(*times))
    times = alternating(
        lambda: hierarchy.costs(starts, ends),
        lambda: find_totals(query, starts, ends, is_product=False),
        rounds=15,
    )
    report("  costs, the engine", times_as_long(*times))
    times = alternating(
        lambda: hierarchy.cost_matrix(stops),
        lambda: find_totals(query, stops, stops, is_product=True),
        rounds=15,
    )
    report("  cost_matrix, the engine", times_as_long(*times))
    # Neighbours, whose search is short enough not to drown the difference
    tails, heads = (columns[name][:QUERIES].tolist() for name in ("source", "target"))
    whole, search = alternating(
        lambda: deque(map(hierarchy.cost, tails, heads), 0),
        lambda: deque(map(query.router.cost, tails, heads, repeat(query.job)), 0),
        rounds=15,
    )
    report("  one cost, above the engine's", f"{(whole - search) / QUERIES * 1e6:.2f} µs")


def command_line(bench: Bench) -> None:
    file = bench.server.folder / "large.csv"
    with bench.db.cursor().copy("COPY large TO STDOUT (FORMAT csv, HEADER)") as copy:
        file.write_bytes(b"".join(copy))
    command = [sys.executable, "-m", "pg_contraction", "contract", str(file)]
    seconds = seconds_for(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), 3)
    report(f"{bench.labels['large']}: contract, CSV to CSV", f"{seconds:.2f} s")
