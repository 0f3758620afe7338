"""The vertices whose lines end in different places."""

from cython import address, bint, declare, double, nogil, pointer, sizeof
from cython.cimports.pg_contraction.engine.flaws.connectivity import is_open
from cython.cimports.pg_contraction.engine.flaws.flaw_rows import FlawRows
from cython.cimports.pg_contraction.engine.flaws.records import TORN
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, between, distance
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import Job, growing, int64


def add_torn_vertices(rows: FlawRows, max_gap: double) -> None:
    road: RoadGraph = rows.road
    job, ends, across = rows.job, declare(pointer[XY]), declare(XY[2])
    memory = growing(job, address(ends), sizeof(XY))
    with nogil:
        for vertex in range(road.vertex_count):
            first, last = road.way_bounds[vertex], road.way_bounds[vertex + 1]
            memory.hold(last - first)
            count: int64 = 0
            for index in range(first, last):
                if is_open(road, road.ways[index] >> 1):
                    ends[count] = rows.lines.spot_of(road.ways[index]).at
                    count += count == 0 or not are_equal(ends[count], ends[0])
            job.tick(1 + last - first)
            if count < 2:
                continue
            width = diameter(ends, count, rows.lines.is_geographic, across, job)
            if width > max_gap:
                for index in range(first, last):
                    if is_open(road, road.ways[index] >> 1):
                        rows.members.put(road.ways[index] >> 1)
                rows.add_across(TORN, width, across[0], across[1])


def diameter(
    ends: pointer[XY], count: int64, is_geographic: bint, across: pointer[XY], job: Job
) -> double:
    """Returns the greatest distance among some coordinates, and puts those two into `across`.

    A vertex may have every edge of a table, where ids were never set. So two sweeps find a wide
    pair first, and only the coordinates that lie far enough from its middle are paired.
    """
    farthest(ends, count, ends[0], is_geographic, across)
    widest = farthest(ends, count, across[0], is_geographic, across + 1)
    middle, found = between(across[0], across[1], 0.5, is_geographic), declare(XY)
    radius = farthest(ends, count, middle, is_geographic, address(found))
    kept: int64 = 0
    for index in range(count):
        ends[kept] = ends[index]
        kept += distance(ends[index], middle, is_geographic) + radius > widest
    for index in range(kept):
        width = farthest(ends, index, ends[index], is_geographic, address(found))
        if width > widest:
            widest, across[0], across[1] = width, found, ends[index]
        job.tick(4 * index)
    return widest


def farthest(
    ends: pointer[XY], count: int64, at: XY, is_geographic: bint, found: pointer[XY]
) -> double:
    most: double = 0
    found[0] = at
    for index in range(count):
        apart = distance(at, ends[index], is_geographic)
        if apart > most:
            most, found[0] = apart, ends[index]
    return most
