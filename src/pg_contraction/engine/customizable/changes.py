"""Finds, writes and reads changes: edges (int32), and a pair of costs for each (float64)."""

from collections.abc import Callable

from cython import address, bint, declare, p_char
from cython.cimports.libc.math import INFINITY, isnan
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Job,
    View,
    blank_bytes,
    int32,
    int64,
)

from pg_contraction.errors import DamagedError, InputError, nan_cost


def find_changes(
    road: RoadGraph,
    ids: object,
    costs: object,
    reverse_costs: object,
    name_of: Callable[[int], str],
    job: Job,
) -> tuple[bytes, bytes]:
    """Checks an update. Without `reverse_costs`, they stay as they are."""
    id_view, cost_view = View(ids, 8), View(costs, 8)
    reverse_view = cost_view if reverse_costs is None else View(reverse_costs, 8)
    count = id_view.count
    if cost_view.count != count or reverse_view.count != count:
        raise InputError("The ids and the costs of an update differ in length")
    found = blank_bytes(job, 4 * count), blank_bytes(job, 16 * count)
    edges, pairs, seen = View(found[0], 4), View(found[1], 16), Buffer(job, road.edge_count)
    for index in range(count):
        edge_id = id_view.int64s()[index]
        edge = edges.int32s()[index] = edge_named_once(road, edge_id, seen, name_of, "the update")
        pair = pairs.doubles() + 2 * index
        pair[0] = cost_view.doubles()[index]
        pair[1] = (
            road.costs[2 * edge + 1] if reverse_costs is None else reverse_view.doubles()[index]
        )
        if isnan(pair[0]) or isnan(pair[1]):
            raise nan_cost(edge_id, not isnan(pair[0]))
        if road.opposite(edge) != NONE:
            if 0 <= pair[1] < INFINITY:
                other = name_of(road.edge_ids[road.opposite(edge)])
                raise InputError(
                    f"Edge {name_of(edge_id)} has no way back, since edge {other} is its opposite",
                    hint=f"Give edge {other} that cost.",
                )
            pair[1] = road.costs[2 * edge + 1]
        job.tick(4)
    return found


def edge_named_once(
    road: RoadGraph, edge_id: int64, seen: Buffer, name_of: Callable[[int], str], table: str
) -> int32:
    """Returns the edge that a row of a table names, and marks it in `seen`."""
    edge = road.require_edge(edge_id)
    if seen.data[edge]:
        raise InputError(f"Edge {name_of(edge_id)} comes twice in {table}")
    seen.data[edge] = True
    return edge


def overruled(
    road: RoadGraph, edges: object, pairs: object, has_reverse: bint, job: Job
) -> tuple[int, int]:
    """Returns the count and the first id of the new costs that lose to their street's other one."""
    edge_view, pair_view, is_given = View(edges, 4), View(pairs, 16), Buffer(job, road.edge_count)
    for index in range(edge_view.count):
        is_given.data[edge_view.int32s()[index]] = True
        job.tick(1)
    count: int64 = 0
    first: int64 = 0
    for index in range(edge_view.count):
        edge, cost = edge_view.int32s()[index], pair_view.doubles()[2 * index]
        other, staying = road.opposite(edge), road.costs[road.back(2 * edge)]
        if not (has_reverse if other == NONE else is_given.data[other]) and (
            0 <= staying < (cost if cost >= 0 else INFINITY)
        ):
            first = first if count else road.edge_ids[edge]
            count += 1
        job.tick(1)
    return count, first


def write_costs(road: RoadGraph, edges: object, pairs: object, marks_them: bint, job: Job) -> None:
    """Writes new costs of edges.

    They may come from anywhere, so they are checked. A later one for the same edge wins.
    """
    edge_view, pair_view = View(edges, 4), View(pairs, 16)
    if edge_view.count != pair_view.count:
        raise ValueError("each edge needs a pair of costs")
    marks = declare(p_char)
    road.sections.bind("updated", address(marks), 1)
    for index in range(edge_view.count):
        edge, pair = edge_view.int32s()[index], pair_view.doubles() + 2 * index
        check_edge(road, edge)
        if isnan(pair[0]) or isnan(pair[1]):
            raise DamagedError("an update has a cost that is not a number")
        if road.opposite(edge) != NONE and 0 <= pair[1] < INFINITY:
            raise DamagedError("an update opens the way back of an edge that has an opposite")
        road.costs[2 * edge], road.costs[2 * edge + 1] = pair[0], pair[1]
        if marks_them:
            marks[edge] = True
        job.tick(1)


def read_costs(road: RoadGraph, edges: object, job: Job) -> bytes:
    wanted = View(edges, 4)
    found = blank_bytes(job, 16 * wanted.count)
    pairs = View(found, 16)
    for index in range(wanted.count):
        edge: int64 = wanted.int32s()[index]
        check_edge(road, edge)
        for side in range(2):
            pairs.doubles()[2 * index + side] = road.costs[2 * edge + side]
        job.tick(1)
    return found


def marked_edges(road: RoadGraph, job: Job) -> bytes:
    marks, edges = declare(p_char), Buffer(job)
    road.sections.bind("updated", address(marks), 1)
    count: int64 = 0
    for edge in range(road.edge_count):
        if marks[edge]:
            edges.reserve(4 * count + 4)
            edges.int32s()[count] = edge
            count += 1
        job.tick(1)
    return edges.first_bytes(4 * count)


def check_edge(road: RoadGraph, edge: int64) -> int32:
    if not 0 <= edge < road.edge_count:
        raise DamagedError("an update names an edge that is not there")
    return 0
