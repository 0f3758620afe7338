"""Edge loads and the equilibrium, beside AequilibraE, the cost matrix and the paths."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy
import pandas

from benchmarks import timed_work
from benchmarks.bench import (
    Bench,
    Run,
    alternating,
    report,
    seconds_for,
    times_as_fast,
    times_as_long,
)
from pg_contraction import contraction_hierarchy

ZONES, BARCELONA_ZONES, SCATTERED = 500, 110, 100_000
# For each way of new_york, with half a trip on average between any two zones
CAPACITY = 3000


def against_aequilibrae(bench: Bench) -> None:
    if find_spec("aequilibrae") is None:
        report("skipped", "AequilibraE needs Python 3.11")
        return
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    for name in "pg_contraction", "aequilibrae":  # each run would report its gap
        logging.getLogger(name).setLevel(logging.CRITICAL)
    columns = bench.columns("city")
    between_zones(bench, columns)
    scattered(bench, columns)
    if bench.roads:
        barcelona(bench.roads.parent / "traffic")


def peer(links: Any, zones: Any, trips: Any, are_barred: bool) -> Callable[..., Any]:
    """Returns a function that runs AequilibraE's assignment, and gives each link's load.

    Without a gap it is all-or-nothing. `are_barred` keeps routes from passing through the zones.
    """
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.routing import Network
    from aequilibrae.traffic import TrafficAssignment, TrafficClass
    from aequilibrae.traffic.vdf import bpr

    names = {"id": "link_id", "source": "a_node", "target": "b_node"}
    network = Network(links.rename(columns=names).assign(direction=1, modes="c"), centroids=zones)
    demand = AequilibraeMatrix(zones)
    demand["trips"] = trips
    options = {"block_centroid_flows": are_barred}
    cars = TrafficClass(mode="c", cost="cost", demand=demand, graph_options=options)

    def run(gap: float | None = None, iterations: int = 1000) -> Any:
        congestion = {"time_field": "cost", "capacity_field": "capacity", "vdf": bpr}
        congestion |= {"algorithm": "bfw", "name_mapping": {"alpha": "alpha", "beta": "beta"}}
        assignment = TrafficAssignment(
            network=network, classes=[cars], **(congestion if gap else {})
        )
        limits = {"rgap": gap, "max_iterations": iterations} if gap else {}
        found = assignment.execute(cores=2, log_specification=False, **limits)
        return found["PCE_tot"].reindex(links["id"]).to_numpy()

    return run


def between_zones(bench: Bench, columns: dict[str, Any]) -> None:
    plain = contraction_hierarchy(columns, threads=2)
    live = contraction_hierarchy(columns, threads=2, customizable=True)
    rng = numpy.random.default_rng(1)
    zones = numpy.sort(rng.choice(plain.vertices[plain.vertices > 0], ZONES, replace=False))
    trips, edges = rng.uniform(0, 1, (ZONES, ZONES)), pandas.DataFrame(columns)
    back = edges.rename(columns={"source": "target", "target": "source"})
    ways = pandas.concat([edges, back.assign(cost=back["reverse_cost"])], ignore_index=True)
    ways = ways[ways["cost"] >= 0].assign(capacity=float(CAPACITY), alpha=0.15, beta=4.0)
    theirs = peer(ways.assign(id=ways.index + 1), zones, trips, are_barred=False)
    ours, matrix, customizable, live_matrix = alternating(
        lambda: plain.loads(trips, starts=zones),
        lambda: plain.cost_matrix(zones),
        lambda: live.loads(trips, starts=zones),
        lambda: live.cost_matrix(zones),
        rounds=11,
    )
    label = f"{bench.labels['city']}: {ZONES} x {ZONES}, AequilibraE"
    report(label, times_as_fast(ours, seconds_for(theirs)))
    report("  the same, cost_matrix", times_as_long(ours, matrix))
    report("  customizable, its cost_matrix", times_as_long(customizable, live_matrix))
    bench.store("city")
    listed = f"ARRAY{zones.tolist()}"
    times = alternating(
        bench.counting(f"pgr_chLoads('h', {listed}, {listed})"),
        bench.counting(f"pgr_chDijkstraCostMatrix('h', {listed})"),
    )
    report("  pgr_chLoads, pgr_chDijkstraCostMatrix", times_as_long(*times))
    capacities = {"id": columns["id"], "capacity": numpy.full(len(edges), CAPACITY)}
    phases: set[str] = set()
    seconds = seconds_for(
        lambda: live.equilibrium(
            trips, capacities, 1e-3, starts=zones, progress=lambda phase, _: phases.add(phase)
        )
    )
    iterations = sum("iteration" in phase for phase in phases)
    report("  an equilibrium to 1e-3", f"{seconds:.1f} s, {iterations} iterations")
    one, three = (seconds_for(partial(theirs, 1e-9, count)) for count in (1, 3))
    report("  an iteration of AequilibraE", f"{(three - one) / 2:.1f} s")


def scattered(bench: Bench, columns: dict[str, Any]) -> None:
    """Each runs in a process of its own. A frame of all the paths takes several gigabytes."""
    edges, saved = bench.server.folder / "edges.npz", bench.server.folder / "loads.ch"
    numpy.savez(edges, **columns)
    contraction_hierarchy(columns).save(saved)
    for work, label in ("loads", "loads"), ("frame", "paths"), ("batches", "paths, not kept"):
        command = [sys.executable, "-m", timed_work.__name__, f"{work} {SCATTERED}", edges, saved]
        seconds, megabytes = map(float, subprocess.check_output(list(map(str, command))).split())
        report(f"  {SCATTERED:,} scattered: {label}", Run(seconds, megabytes, None))


def barcelona(folder: Path) -> None:
    links, trips = (pandas.read_csv(folder / f"barcelona{part}.csv") for part in ("", "_trips"))
    matrix = numpy.zeros((BARCELONA_ZONES, BARCELONA_ZONES))
    matrix[trips["source"] - 1, trips["target"] - 1] = trips["trips"]
    zones, best = numpy.arange(1, BARCELONA_ZONES + 1), links["best_load"].to_numpy()
    # It refuses a beta below 1, which has no effect where alpha is 0.
    theirs = peer(links.assign(beta=links["beta"].clip(1)), zones, matrix, are_barred=True)

    def ours(are_barred: bool = True) -> Any:
        is_barred = are_barred & (links["target"] <= BARCELONA_ZONES)
        edges = links.assign(target=links["target"].where(~is_barred, -links["target"]))
        hierarchy = contraction_hierarchy(edges, customizable=True, threads=2)
        ends = -zones if are_barred else zones
        return hierarchy.equilibrium(matrix, links, starts=zones, ends=ends)["load"]

    times = alternating(ours, lambda: theirs(1e-4))
    report("barcelona: to 1e-4, AequilibraE", times_as_fast(*times))
    found = ours(), theirs(1e-4), ours(are_barred=False)
    errors = (f"{abs(loads - best).sum() / best.sum():.2%}" for loads in found)
    report("  off the best known loads", "{}; AequilibraE {}; through zones {}".format(*errors))
