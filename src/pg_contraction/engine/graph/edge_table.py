"""Sorts the input by id into the sections that a road graph reads."""

from cython import NULL, address, declare, nogil, p_double, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Kernel,
    Sections,
    View,
    int32,
    int64,
    sort_ids,
)

from pg_contraction.errors import InputError


class Numbering(Kernel):
    """An input graph's numbers in the road graph: `nodes` by vertex, and forward `ways` by row.

    `stubs` marks the nodes at which a closed row ends whose other end is not in the graph.
    """

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.nodes = self.int32s(graph.vertex_count)
        self.ways = self.int32s(graph.row_count)
        self.stubs = self.own(graph.vertex_count).data


def add_edge_table(graph: Graph, sections: Sections) -> Numbering:
    job, numbering = graph.job, Numbering(graph)
    job.begin("sorting edges", 0)
    ids, edge_ids = declare(pointer[int64]), declare(pointer[int64])
    ends, costs = declare(pointer[int32]), declare(p_double)
    sections.add("ids", address(ids), graph.vertex_count, 8)
    sections.add("edge_ids", address(edge_ids), graph.row_count, 8)
    sections.add("edge_ends", address(ends), graph.row_count, 8)
    sections.add("edge_costs", address(costs), graph.row_count, 16)
    by_id, memory, scratch = graph.by_id(NULL), Kernel(job), Buffer(job)
    rows = memory.int32s(graph.row_count)
    with nogil:
        for vertex in range(graph.vertex_count):
            ids[vertex] = graph.ids[by_id.int32s()[vertex]]
            numbering.nodes[by_id.int32s()[vertex]] = vertex
            job.tick(1)
        for row in range(graph.row_count):
            edge_ids[row], rows[row] = graph.edges[row].id, row
            job.tick(1)
        sort_ids(edge_ids, rows, graph.row_count, scratch)
        for way in range(0, 2 * graph.row_count, 2):
            edge = graph.edges + rows[way >> 1]
            numbering.ways[rows[way >> 1]] = way
            costs[way], costs[way + 1] = edge.cost, edge.reverse_cost
            ends[way] = ends[way + 1] = NONE
            if edge.source != NONE:
                ends[way], ends[way + 1] = (
                    numbering.nodes[edge.source],
                    numbering.nodes[edge.target],
                )
            job.tick(1)
        add_closed_ends(graph, numbering, ends)
    return numbering


def add_closed_ends(graph: Graph, numbering: Numbering, ends: pointer[int32]) -> int32:
    """Adds the ends of the rows that are closed both ways.

    A closed row is still a street, which may have an opposite or keep an end from being dead.
    """
    for index in range(graph.left_out.count // 3):
        closed = graph.left_out.int64s() + 3 * index
        way, source, target = (
            numbering.ways[closed[0]],
            graph.find(closed[1]),
            graph.find(closed[2]),
        )
        if source != NONE and target != NONE:
            ends[way], ends[way + 1] = numbering.nodes[source], numbering.nodes[target]
        elif source != NONE or target != NONE:
            numbering.stubs[numbering.nodes[max(source, target)]] = True
        graph.job.tick(2)
    return 0


def add_measures(
    graph: Graph, numbering: Numbering, measures: object, reverse: object, sections: Sections
) -> None:
    """Adds the sections of the measures.

    Each has a float64 for each row. `reverse` may be None, and where it is negative too.
    """
    forward = View(measures, 8)
    backward = forward if reverse is None else View(reverse, 8)
    if not graph.row_count == forward.count == backward.count:
        raise InputError("The columns of the edges differ in length")
    stored, stored_back = declare(p_double), declare(p_double, NULL)
    sections.add("measures", address(stored), graph.row_count, 8)
    if reverse is not None:
        sections.add("back_measures", address(stored_back), graph.row_count, 8)
    for row in range(graph.row_count):
        edge, back = numbering.ways[row] >> 1, backward.doubles()[row]
        stored[edge] = forward.doubles()[row]
        if stored_back != NULL:
            stored_back[edge] = stored[edge] if back < 0 else back
        graph.job.tick(1)
    road = RoadGraph(sections, graph.directed)
    for way in range(2 * road.edge_count):
        if not 0 <= road.measure(way) < INFINITY:
            raise InputError(
                "A measure must be finite and not negative",
                detail=f"The edge with id {road.edge_ids[way >> 1]} has {road.measure(way)}.",
            )
        graph.job.tick(1)


def add_incidence(sections: Sections) -> None:
    """Lists the ways that leave each vertex, in ascending order."""
    ids, ends = declare(pointer[int64]), declare(pointer[int32])
    bounds, ways = declare(pointer[int32]), declare(pointer[int32])
    vertices, count = (
        sections.bind("ids", address(ids), 8),
        sections.bind("edge_ends", address(ends), 4),
    )
    sections.add("way_bounds", address(bounds), vertices + 2, 4)
    sections.add("ways", address(ways), count, 4)
    with nogil:
        for way in range(count):
            if ends[way] != NONE:
                bounds[ends[way] + 2] += 1
            sections.job.tick(1)
        for vertex in range(vertices):
            bounds[vertex + 2] += bounds[vertex + 1]
        for way in range(count):
            if ends[way] != NONE:
                ways[bounds[ends[way] + 1]] = way
                bounds[ends[way] + 1] += 1
            sections.job.tick(1)
