"""Proves, for sections of the right sizes, all that the searches take for granted."""

from cython import NULL, address, bint, declare, double, gil, nogil, p_const_char, pointer
from cython.cimports.libc.math import INFINITY, isnan
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, int32, int64
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph

from pg_contraction.errors import DamagedError

UP = declare(int32, 1)
DOWN = declare(int32, 2)


def require(holds: bint, fault: p_const_char) -> int32:
    if not holds:
        with gil:
            raise DamagedError(fault.decode())
    return 0


def check_roads(road: RoadGraph, job: Job) -> None:
    with nogil:
        for vertex in range(1, road.vertex_count):
            require(road.ids[vertex - 1] < road.ids[vertex], b"its vertex ids are out of order")
            job.tick(1)
        for way in range(2 * road.edge_count):
            is_sorted: bint = way < 2 or road.edge_ids[(way >> 1) - 1] <= road.edge_ids[way >> 1]
            require(is_sorted, b"its edge ids are out of order")
            is_absent: bint = road.tail(way) == NONE and road.head(way) == NONE
            require(is_absent or 0 <= road.tail(way) < road.vertex_count, b"an edge ends nowhere")
            require(not isnan(road.costs[way]), b"an edge's cost is not a number")
            require(0 <= road.measure(way) < INFINITY, b"an edge has an impossible measure")
            job.tick(2)
        for edge in range(0 if road.opposites == NULL else road.edge_count):
            check_opposite(road, edge)
            job.tick(2)
        if road.has_turns:
            check_turns(road, job)


def check_opposite(road: RoadGraph, edge: int32) -> int32:
    other = road.opposites[edge]
    if other == NONE:
        return 0
    require(0 <= other < road.edge_count and other != edge, b"an edge's opposite is no other edge")
    return require(
        road.opposites[other] == edge
        and NONE != road.tail(2 * edge) == road.head(2 * other)
        and not road.row_opens(2 * edge + 1),
        b"two opposites are not one street",
    )


def check_turns(road: RoadGraph, job: Job) -> int32:
    for prefix in range(road.prefix_count):
        lowest: int32 = road.prefix_ways[prefix - 1] if prefix > 0 else 0
        require(lowest <= road.prefix_ways[prefix] < 2 * road.edge_count, b"a state has no way")
        job.tick(1)
    check_bounds(road.turn_bounds, road.node_count, road.turn_count, job)
    for state in range(road.node_count):
        vertex = road.head(road.last_way(state))
        previous: int32 = NONE
        for turn in range(road.turn_bounds[state], road.turn_bounds[state + 1]):
            require(0 <= road.turn_heads[turn] < road.node_count, b"a turn leads nowhere")
            way = road.last_way(road.turn_heads[turn])
            require(way > previous, b"its turns are out of order")
            require(NONE != vertex == road.tail(way), b"a turn joins edges that do not meet")
            require(0 <= road.turn_costs[turn] < INFINITY, b"a turn has an impossible cost")
            previous = way
            job.tick(2)
    return 0


def check_bounds(bounds: pointer[int32], count: int64, total: int64, job: Job) -> int32:
    require(bounds[0] == 0 and bounds[count] == total, b"its lists do not cover their items")
    for index in range(count):
        require(bounds[index] <= bounds[index + 1], b"its lists overlap")
        job.tick(1)
    return 0


def invert(order: pointer[int32], count: int64, inverse: pointer[int32], job: Job) -> int32:
    """Fills `inverse` with the inverse of a permutation. `inverse` starts as NONE."""
    for node in range(count):
        is_new: bint = 0 <= order[node] < count and inverse[order[node]] == NONE
        require(is_new, b"its order of vertices is not a permutation")
        inverse[order[node]] = node
        job.tick(1)
    return 0


def check_ranks(road: RoadGraph, job: Job) -> None:
    ranks, scratch = declare(pointer[int32]), Kernel(job)
    road.sections.bind("ranks", address(ranks), 4)
    invert(ranks, road.node_count, scratch.filled_int32s(road.node_count, NONE), job)


def check_search_graph(road: RoadGraph, job: Job) -> None:
    graph, scratch = SearchGraph(road), Kernel(job)
    nodes, owners = scratch.filled_int32s(graph.count, NONE), scratch.int32s(graph.arc_count)
    with nogil:
        invert(graph.positions, graph.count, nodes, job)
        check_bounds(graph.bounds, 3 * graph.count, graph.arc_count, job)
        for position in range(graph.count):
            for arc in range(graph.bounds[3 * position], graph.bounds[3 * position + 3]):
                check_arc(graph, position, arc, nodes, owners)
                owners[arc] = position
                job.tick(2)


def check_arc(
    graph: SearchGraph, position: int64, arc: int64, nodes: pointer[int32], owners: pointer[int32]
) -> int32:
    heads, costs = graph.arcs[OUT].heads, graph.arcs[OUT].costs
    require(position < heads[arc] < graph.count, b"an arc does not lead upward")
    require(0 <= costs[arc] < INFINITY, b"an arc has an impossible cost")
    whole = sides_of(graph, position, arc)
    lower: int64 = graph.halves[arc].lower
    upper: int64 = graph.halves[arc].upper
    upper -= 1
    if upper == NONE:
        low, high = nodes[position], nodes[heads[arc]]
        return require(
            lower < 2 * graph.road.edge_count
            and (not whole & UP or is_move(graph.road, low, lower, high, costs[arc]))
            and (not whole & DOWN or is_move(graph.road, high, lower ^ 1, low, costs[arc])),
            b"an arc does not match its edge",
        )
    # Halves belong to a lower vertex, so unpacking always ends.
    require(
        max(lower, upper) < graph.bounds[3 * position] and owners[lower] == owners[upper],
        b"a shortcut's halves do not meet below it",
    )
    require(
        heads[lower] == position
        and heads[upper] == heads[arc]
        and costs[lower] + costs[upper] == costs[arc],
        b"a shortcut does not match its halves",
    )
    to_lower, to_upper = (
        sides_of(graph, owners[lower], lower),
        sides_of(graph, owners[lower], upper),
    )
    goes_up: bint = to_lower & DOWN != 0 and to_upper & UP != 0
    comes_down: bint = to_upper & DOWN != 0 and to_lower & UP != 0
    return require(
        (goes_up or not whole & UP) and (comes_down or not whole & DOWN),
        b"a shortcut goes the wrong way along an arc",
    )


def is_move(road: RoadGraph, start: int32, way: int32, end: int32, cost: double) -> bint:
    return road.tail(way) == start and road.head(way) == end and road.cost(way) == cost


def sides_of(graph: SearchGraph, position: int64, arc: int64) -> int32:
    bounds = graph.bounds + 3 * position
    return (UP if arc < bounds[2] else 0) | (DOWN if arc >= bounds[1] else 0)
