"""pandana's hierarchy, in a process of its own since it prints as it works."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy

from benchmarks.bench import seconds_for


class PeerResult(NamedTuple):
    build_seconds: float
    query_seconds: float
    costs: Any


def run_pandana(columns: dict[str, Any], starts: Any, ends: Any, repeats: int) -> PeerResult:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, columns, starts, ends, repeats).result()


def _measure(columns: dict[str, Any], starts: Any, ends: Any, repeats: int) -> PeerResult:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    from pandana.cyaccess import cyaccess
    from threadpoolctl import threadpool_limits

    costs = numpy.concatenate([columns["cost"], columns["reverse_cost"]])
    tails = numpy.concatenate([columns["source"], columns["target"]])
    heads = numpy.concatenate([columns["target"], columns["source"]])
    ids = numpy.unique(tails)
    arcs = numpy.searchsorted(ids, numpy.column_stack([tails, heads])[costs >= 0])
    costs = costs[costs >= 0]
    # It keeps thousandths in 32 bits. A power of ten brings the mean arc to about 10,000 of them.
    scale = 10.0 ** round(numpy.log10(10 / costs.mean()))
    arguments = numpy.arange(len(ids)), numpy.zeros((len(ids), 2)), arcs, costs[None] * scale, False
    built = []
    with threadpool_limits(2):
        build_seconds = seconds_for(lambda: built.append(cyaccess(*arguments)), repeats)
    pairs = numpy.searchsorted(ids, starts), numpy.searchsorted(ids, ends)
    with threadpool_limits(1):
        query_seconds = seconds_for(lambda: built[-1].shortest_path_distances(*pairs, 0), 5)
    found = numpy.array(built[-1].shortest_path_distances(*pairs, 0))
    return PeerResult(
        build_seconds, query_seconds, numpy.where(found < 4294967, found / scale, numpy.inf)
    )
