"""Downward sweeps: from `end` down to `begin`, a node takes the best of its upper neighbours."""

from cython import NULL, bint, cast, cfunc, declare, double, exceptval, nogil, p_double, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.runtime import (
    Kernel,
    ThreadPool,
    has_wide_vectors,
    int32,
    int64,
    wide_void,
)
from cython.cimports.pg_contraction.engine.searches.records import LANES, NODES_AT_A_TIME
from cython.cimports.pg_contraction.engine.searches.selection import Selection
from cython.cimports.pg_contraction.engine.stored.records import Arcs


def new_table(owner: Kernel, count: int64) -> p_double:
    """Returns room for distances that starts on a cache line, so that no node's lanes span two."""
    table = owner.doubles(count + LANES)
    return table + (-cast(int64, table) & (8 * LANES - 1)) // 8


def fill_table(
    table: p_double, count: int64, value: double, pool: ThreadPool, worker: int32
) -> bint:
    """Fills a table on a worker of a pool, and returns false if that must stop."""
    for part in range(count // NODES_AT_A_TIME + 1):
        first: int64 = part * NODES_AT_A_TIME
        last: int64 = min(first + NODES_AT_A_TIME, count)
        whole: int64 = (last - first) // LANES
        for group in range(whole):  # of a fixed size, which the compiler makes vectors of
            for lane in range(LANES):
                table[first + LANES * group + lane] = value
        for index in range(first + LANES * whole, last):
            table[index] = value
        if pool.must_stop(worker, min(count, NODES_AT_A_TIME) // 4):
            return False
    return True


def sweep_table(
    selection: Selection,
    distances: p_double,
    measures: p_double,
    lanes: int64,
    pool: ThreadPool,
    worker: int32,
) -> bint:
    """Sweeps a whole selection on a worker of a pool, and returns false if that must stop.

    There are LANES lanes or just one, and `measures` may be NULL.
    """
    for part in range(selection.count // NODES_AT_A_TIME + 1):
        top: int64 = selection.count - part * NODES_AT_A_TIME
        bottom: int64 = max(0, top - NODES_AT_A_TIME)
        if pool.must_stop(worker, 4 * (top - bottom)):
            return False
        if measures != NULL:
            sweep_with_measures(selection.arcs, bottom, top, distances, measures, lanes)
        elif lanes == LANES:
            sweep_lanes(selection.arcs, bottom, top, distances)
        else:
            sweep_one(selection.arcs, bottom, top, distances)
    return True


def sweep_one(arcs: Arcs, begin: int64, end: int64, distances: p_double) -> void:
    for node in range(end - 1, begin - 1, -1):
        best = distances[node]
        first, last = arcs.begin[arcs.stride * node], arcs.end[arcs.stride * node] - 1
        if last < first:
            continue
        # Most nodes have up to four arcs. Repeating the last is cheaper than a mispredicted exit.
        for step in range(4):
            arc = min(first + step, last)
            best = min(distances[arcs.heads[arc]] + arcs.costs[arc], best)
        for arc in range(first + 4, last + 1):
            best = min(distances[arcs.heads[arc]] + arcs.costs[arc], best)
        distances[node] = best


def sweep_lanes(arcs: Arcs, begin: int64, end: int64, distances: p_double) -> void:
    """Sweeps with the widest vectors that the processor has.

    Both ways add and compare the same numbers, so the processor changes no result.
    """
    if has_wide_vectors():
        sweep_wide(arcs, begin, end, distances)
    else:
        sweep_narrow(arcs, begin, end, distances)


@cfunc
@nogil
@exceptval(check=False)
def sweep_wide(arcs: Arcs, begin: int64, end: int64, distances: p_double) -> wide_void:
    sweep_narrow(arcs, begin, end, distances)


def sweep_narrow(arcs: Arcs, begin: int64, end: int64, distances: p_double) -> void:
    """Sweeps with ordinary vectors.

    A node's distances fill one cache line, and the compiler makes vector operations of them. Its
    own distances come in last, since the compiler would copy them to `best` through memory.
    """
    best = declare(double[LANES])
    for node in range(end - 1, begin - 1, -1):
        for lane in range(LANES):
            best[lane] = INFINITY
        for arc in range(arcs.begin[arcs.stride * node], arcs.end[arcs.stride * node]):
            above, cost = distances + LANES * cast(int64, arcs.heads[arc]), arcs.costs[arc]
            for lane in range(LANES):
                best[lane] = min(best[lane], above[lane] + cost)
        for lane in range(LANES):
            distances[LANES * node + lane] = min(best[lane], distances[LANES * node + lane])


def sweep_with_measures(
    arcs: Arcs, begin: int64, end: int64, distances: p_double, measures: p_double, lanes: int64
) -> void:
    """Finds the distances first, and then for each an arc that accounts for it."""
    for node in range(end - 1, begin - 1, -1):
        if lanes == LANES:
            sweep_narrow(arcs, node, node + 1, distances)
        else:
            sweep_one(arcs, node, node + 1, distances)
        for arc in range(arcs.begin[arcs.stride * node], arcs.end[arcs.stride * node]):
            above, own = lanes * arcs.heads[arc], lanes * node
            cost, measure = arcs.costs[arc], arcs.measures[arc]
            for lane in range(lanes):
                kept, offered = measures[own + lane], measures[above + lane] + measure
                measures[own + lane] = (
                    offered if distances[above + lane] + cost == distances[own + lane] else kept
                )
