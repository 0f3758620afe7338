"""Reads format 1 by converting it. Its arcs hold the edges that routes use, but not the others."""

from cython import address, declare, p_double, pointer, sizeof
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Job,
    Kernel,
    Sections,
    int32,
    int64,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.stored.records import Halves
from cython.cimports.pg_contraction.engine.stored.validation import check_bounds, invert, require
from cython.cimports.pg_contraction.engine.stored.version_1 import Detail

from pg_contraction.engine.stored.format import (
    DIRECTED,
    HEADER,
    SOME_EDGES,
    Header,
    StoredHierarchy,
)


def convert(header: Header, content: memoryview, job: Job) -> StoredHierarchy:
    """Converts a hierarchy of format 1.

    It checks just what it needs itself. The result is then checked as format 2.
    """
    require(header.flags <= DIRECTED, b"its header holds impossible counts")
    count: int64 = header.vertices
    arc_count: int64 = header.arcs
    sizes = {
        "details": 16 * arc_count,
        "costs": 8 * arc_count,
        "ids": 8 * count,
        "heads": 4 * arc_count,
    }
    sizes |= {"bounds": 4 * (3 * count + 1), "positions": 4 * count, "places": 4 * count}
    sections, start = Sections(job, {}), HEADER.size
    for name, size in sizes.items():
        sections.arrays[name] = content[start : start + size]
        start += size
    sections.arrays["labels"] = content[start:]
    details, costs, halves = declare(pointer[Detail]), declare(p_double), declare(pointer[Halves])
    heads, bounds, positions = (
        declare(pointer[int32]),
        declare(pointer[int32]),
        declare(pointer[int32]),
    )
    sections.bind("details", address(details), sizeof(Detail))
    sections.bind("costs", address(costs), 8)
    sections.bind("heads", address(heads), 4)
    sections.bind("bounds", address(bounds), 4)
    sections.bind("positions", address(positions), 4)
    sections.add("halves", address(halves), arc_count, sizeof(Halves))
    memory, scratch = Kernel(job), Buffer(job)
    vertices, owners = memory.filled_int32s(count, NONE), memory.int32s(arc_count)
    invert(positions, count, vertices, job)
    check_bounds(bounds, 3 * count, arc_count, job)
    ids, arcs = Column(job), memory.int32s(arc_count)
    for position in range(count):
        for arc in range(bounds[3 * position], bounds[3 * position + 3]):
            require(0 <= heads[arc] < count, b"an arc does not lead upward")
            owners[arc] = position
            if details[arc].upper >> 31:
                halves[arc].lower, halves[arc].upper = (
                    details[arc].lower,
                    (details[arc].upper & INT_MAX) + 1,
                )
            else:
                arcs[ids.count] = arc
                ids.put(details[arc].id)
            job.tick(2)
    sort_ids(ids.int64s(), arcs, ids.count, scratch)
    edge_ids, ends, edge_costs = declare(pointer[int64]), declare(pointer[int32]), declare(p_double)
    sections.add("edge_ids", address(edge_ids), ids.count, 8)
    sections.add("edge_ends", address(ends), ids.count, 8)
    sections.add("edge_costs", address(edge_costs), ids.count, 16)
    for edge in range(ids.count):
        own: int64 = arcs[edge]
        lower: int64 = owners[own]
        edge_ids[edge], halves[own].lower = ids.int64s()[edge], 2 * edge
        ends[2 * edge], ends[2 * edge + 1] = vertices[lower], vertices[heads[own]]
        edge_costs[2 * edge] = costs[own] if own < bounds[3 * lower + 2] else -1
        edge_costs[2 * edge + 1] = costs[own] if own >= bounds[3 * lower + 1] else -1
        job.tick(2)
    return StoredHierarchy(
        header.flags | SOME_EDGES, header.edges, header.shortcuts, sections.arrays
    )
