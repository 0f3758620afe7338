"""Sorts the input by id into the sections that a road graph reads."""

from cython import NULL, address, declare, nogil, p_double, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import Graph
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
    """An input graph's numbers in the road graph: `nodes` by vertex, and forward `ways` by row."""

    def __init__(self, graph: Graph) -> None:
        Kernel.__init__(self, graph.job)
        self.nodes = self.int32s(graph.vertex_count)
        self.ways = self.int32s(graph.row_count)


def add_edge_table(graph: Graph, measures: object, sections: Sections) -> Numbering:
    """`measures` is None, or has a float64 for each row."""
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
    if measures is not None:
        add_measures(graph, sections, View(measures, 8), rows)
    return numbering


def add_measures(graph: Graph, sections: Sections, measures: View, rows: pointer[int32]) -> int32:
    if measures.count != graph.row_count:
        raise InputError("The columns of the edges differ in length")
    stored = declare(p_double)
    sections.add("measures", address(stored), graph.row_count, 8)
    for edge in range(graph.row_count):
        stored[edge] = measures.doubles()[rows[edge]]
        if not 0 <= stored[edge] < INFINITY:
            raise InputError(
                "A measure must be finite and not negative",
                detail=f"The edge with id {graph.edges[rows[edge]].id} has {stored[edge]}.",
            )
        graph.job.tick(1)
    return 0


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
