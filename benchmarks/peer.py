"""What the peers make of a network: pandana's hierarchy, METIS's order, SciPy's matrix."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy
import pymetis
from scipy.sparse import csr_array, triu

from benchmarks.bench import seconds_for


class PeerResult(NamedTuple):
    build_seconds: float
    query_seconds: float
    costs: Any


def run_pandana(columns: dict[str, Any], starts: Any, ends: Any, repeats: int) -> PeerResult:
    """In a process of its own, since it prints as it works."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, columns, starts, ends, repeats).result()


def as_sparse(columns: dict[str, Any]) -> Any:
    """It adds up parallel arcs, which makes no difference to the time of a search."""
    ids, arcs, costs = _open_arcs(columns)
    return csr_array((costs, tuple(arcs.T.astype("int32"))), shape=(len(ids), len(ids)))


def metis_chordal_edges(columns: dict[str, Any]) -> int:
    """Eliminates the vertices in METIS's order, handing each one's neighbours to the lowest."""
    links = as_sparse(
        columns | {"cost": columns["id"] * 0 + 1, "reverse_cost": columns["id"] * 0 + 1}
    )
    links.setdiag(0)
    links.eliminate_zeros()
    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))
    order = numpy.array(order)
    upward = triu(links[order][:, order], format="csr")
    heads, bounds = upward.indices.tolist(), upward.indptr.tolist()
    inherited: dict[int, set[int]] = {}
    count = 0
    for rank in range(len(order)):
        above = inherited.pop(rank, set()).union(heads[bounds[rank] : bounds[rank + 1]]) - {rank}
        count += len(above)
        if above:
            inherited.setdefault(min(above), set()).update(above)
    return count


def _open_arcs(columns: dict[str, Any]) -> tuple[Any, Any, Any]:
    costs = numpy.concatenate([columns["cost"], columns["reverse_cost"]])
    tails = numpy.concatenate([columns["source"], columns["target"]])
    heads = numpy.concatenate([columns["target"], columns["source"]])
    ids = numpy.unique(tails)
    arcs = numpy.searchsorted(ids, numpy.column_stack([tails, heads])[costs >= 0])
    return ids, arcs, costs[costs >= 0]


def _measure(columns: dict[str, Any], starts: Any, ends: Any, repeats: int) -> PeerResult:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    from pandana.cyaccess import cyaccess
    from threadpoolctl import threadpool_limits

    ids, arcs, costs = _open_arcs(columns)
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
