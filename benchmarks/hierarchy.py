"""Building hierarchies, their quality, and the engine's search."""

import random
from collections import deque
from functools import partial
from typing import Any

import numpy

from benchmarks import networks
from benchmarks.bench import Bench, alternating, report, seconds_for
from benchmarks.peer import run_pandana
from pg_contraction import Hierarchy
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.hierarchy import build
from pg_contraction.engine.routing import CostRows, Pairs, Query, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Options, StoredHierarchy, create
from pg_contraction.outputs.batches import batches_of, rows_of
from pg_contraction.rows import Cost

# Arcs and search space of RoutingKit's hierarchies of these networks. Neither depends on a machine.
ROUTINGKIT = {
    "bremen": (132_462, 56),
    "campo_grande": (57_425, 98),
}
QUERIES = 10_000


def build_from(columns: dict[str, Any], threads: int = 2) -> Any:
    graph = Graph(Job(threads=threads), directed=True)
    graph.add(*columns.values())
    return build(graph, b"")


def store_from(columns: dict[str, Any]) -> StoredHierarchy:
    return create((overlay := build_from(columns)).graph, Options(), overlay=overlay)


def search_times(*hierarchies: Hierarchy) -> list[float]:
    """For the same random pairs on each, one after another on one thread."""
    starts, ends = (
        numpy.random.default_rng(1).choice(hierarchies[0].vertices, (2, QUERIES)).tolist()
    )

    def ask(hierarchy: Hierarchy) -> None:
        deque(map(hierarchy.cost, starts, ends), 0)

    return alternating(*(partial(ask, hierarchy) for hierarchy in hierarchies), rounds=3)


def quality(stored: StoredHierarchy, samples: int = 2000) -> tuple[int, float]:
    """Distinct arcs up and down; and the mean number of vertices that a climb reaches."""
    bounds, heads = stored.sections["bounds"].cast("I"), stored.sections["heads"].cast("I")
    arcs = len(heads) + sum(bounds[2::3]) - sum(bounds[1::3])
    rng, total = random.Random(1), 0
    for sample in range(samples):
        stack = [rng.randrange(stored.vertices)]
        seen = set(stack)
        while stack:
            first = 3 * stack.pop() + sample % 2
            found = set(heads[bounds[first] : bounds[first + 2]]) - seen
            seen |= found
            stack += found
        total += len(seen)
    return arcs, total / samples


def against_pandana(bench: Bench) -> None:
    for table in "city", "town", "grid_city":
        compare(bench, table)


def compare(bench: Bench, table: str) -> None:
    label, columns = bench.labels[table], bench.columns(table)
    repeats = 3 if table == "city" else 7
    ours = seconds_for(lambda: build_from(columns), repeats)
    alone = seconds_for(lambda: build_from(columns, 1), repeats)
    stored = store_from(columns)
    starts, ends = numpy.random.default_rng(1).choice(
        stored.sections["ids"].cast("q"), (2, QUERIES)
    )
    asked, pairs = Query(Router(stored), Job()), Pairs(Job(), starts, ends, is_product=False)
    query = seconds_for(lambda: deque(CostRows(asked, pairs), 0), 5)
    whole = bench.run(f"SELECT count(*) FROM pgr_contractionHierarchies('TABLE {table}')", repeats)
    peer = run_pandana(columns, starts, ends, repeats // 3)
    costs = {
        (row.start_vid, row.end_vid): row.agg_cost
        for row in rows_of(Cost, batches_of(CostRows(asked, pairs)))
    }
    expected = [
        costs.get(pair, 0 if pair[0] == pair[1] else numpy.inf)
        for pair in zip(starts, ends, strict=True)
    ]
    agree = numpy.isclose(expected, peer.costs, rtol=0.01).mean()

    report(f"{label}: pandana's build", f"{peer.build_seconds:.3f} s")
    report("  engine, 2 threads", f"{ours:.3f} s: {peer.build_seconds / ours:.1f} times as fast")
    report("  engine, 1 thread", f"{alone:.3f} s")
    report("  whole SQL call", f"{whole}: {peer.build_seconds / whole.seconds:.1f} times as fast")
    arcs, space = quality(stored)
    text = f"{arcs}, {space:.0f}"
    if label in ROUTINGKIT:
        their_arcs, their_space = ROUTINGKIT[label]
        text += f": {arcs / their_arcs:.2f} and {space / their_space:.2f} of RoutingKit's"
    report("  arcs, space", text)
    report(
        "  search, ours and pandana's",
        f"{query / QUERIES * 1e6:.1f} µs, {peer.query_seconds / QUERIES * 1e6:.1f} µs:"
        f" {peer.query_seconds / query:.1f} times as fast; {agree:.1%} of costs agree",
    )


def hard_graphs(bench: Bench) -> None:
    half = "ARRAY(SELECT source FROM shape WHERE hashint8(source) > 0)"
    cases = [
        ("star, 100,000 leaves", networks.star(100_000), "'{}'"),
        ("wheel, 100,000 spokes", networks.wheel(100_000), "'{}'"),
        ("unit grid, 300 x 300", networks.unit_grid(300), "'{}'"),
        (f"{bench.labels['city']}, half forbidden", "TABLE city", half),
        ("random, 2,000 vertices, 10,000 edges", networks.random_graph(2000, 10_000), "'{}'"),
    ]
    for label, query, forbidden in cases:
        bench.make_table("shape", query)
        run = bench.run(
            "SELECT count(*) FILTER (WHERE type = 'e')"
            f" FROM pgr_contractionHierarchies('TABLE shape', forbidden => {forbidden})",
            1,
        )
        report(label, f"{run}, {run.value} shortcuts")
