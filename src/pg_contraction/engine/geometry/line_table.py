"""The edges' lines as sections: each from its source to its target, checked and indexed."""

from cython import address, bint, cast, declare, double, nogil, p_char, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.geometry.line_list import LineList
from cython.cimports.pg_contraction.engine.geometry.lines import Lines, fingerprint, new_lines
from cython.cimports.pg_contraction.engine.geometry.metric import is_usable, step
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.geometry.segment_tree import add_tree
from cython.cimports.pg_contraction.engine.graph.edge_table import Numbering
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Sections,
    copy,
    int32,
    int64,
)

from pg_contraction.errors import DamagedError, InputError

# Of the edges at each end, for a line's direction. More would make a hub take quadratic time.
MOST_WITNESSES = declare(int64, 12)


def add_lines(
    given: LineList, srid: int64, is_geographic: bint, road: RoadGraph, numbering: Numbering
) -> None:
    if given.count != road.edge_count:
        raise InputError("The columns of the edges differ in length")
    job = road.sections.job
    lines = new_lines(road.sections, given.count, given.bounds[given.count], srid, is_geographic)
    with nogil:
        for row in range(given.count):
            lines.bounds[(numbering.ways[row] >> 1) + 1] = given.bounds[row + 1] - given.bounds[row]
            job.tick(1)
        for edge in range(given.count):
            lines.bounds[edge + 1] += lines.bounds[edge]
        for row in range(given.count):
            size = (given.bounds[row + 1] - given.bounds[row]) * sizeof(XY)
            start = lines.bounds[numbering.ways[row] >> 1]
            copy(lines.points + start, given.points + given.bounds[row], size, job)
            job.tick(1)
        for edge in range(given.count):
            count = lines.bounds[edge + 1] - lines.bounds[edge]
            if is_backward(lines, road, edge):
                turn_round(lines.points + lines.bounds[edge], count)
            job.tick(8 + count)


def turn_round(points: pointer[XY], count: int64) -> void:
    for low in range(count // 2):
        points[low], points[count - 1 - low] = points[count - 1 - low], points[low]


def is_backward(lines: Lines, road: RoadGraph, edge: int32) -> bint:
    """Returns whether its ends lie clearly nearer to its neighbours' lines the other way round.

    A neighbour may be backward too, so either of its ends counts. One between the same two vertices
    would then fit both ways. So it counts only where no other does, and only if it is settled.
    """
    if road.tail(2 * edge) == road.head(2 * edge):
        return False
    kept: double = 0
    turned: double = 0
    settled: int32 = NONE
    for way in range(2 * edge, 2 * edge + 2):
        here, there, first = (
            lines.spot_of(way).at,
            lines.spot_of(way ^ 1).at,
            road.way_bounds[road.tail(way)],
        )
        for index in range(first, min(road.way_bounds[road.tail(way) + 1], first + MOST_WITNESSES)):
            other = road.ways[index]
            start, end = lines.spot_of(other).at, lines.spot_of(other ^ 1).at
            if road.head(other) != road.head(way):
                kept += min(gap(lines, here, start), gap(lines, here, end))
                turned += min(gap(lines, there, start), gap(lines, there, end))
                if kept == 0 < turned:  # as nearly always
                    return False
            elif other >> 1 < edge and settled == NONE:
                settled = other ^ (way & 1)
    if kept == turned and settled != NONE:
        kept = gap(lines, lines.spot_of(2 * edge).at, lines.spot_of(settled).at)
        turned = gap(lines, lines.spot_of(2 * edge + 1).at, lines.spot_of(settled).at)
    return 2 * turned < kept


def gap(lines: Lines, one: XY, other: XY) -> double:
    """Returns a rough distance without trigonometry, so that every machine stores the same."""
    way = step(one, other, 180 if lines.is_geographic else INFINITY)
    return fabs(way.x) + fabs(way.y)


def mirror_keys(road: RoadGraph) -> Buffer:
    """Returns for each edge the key of its line that `Pairing.demand_mirrors` takes."""
    lines, job = Lines(road.sections), road.sections.job
    keys = Buffer(job, 8 * road.edge_count)
    with nogil:
        for edge in range(road.edge_count):
            if not road.row_opens(2 * edge + 1):
                there, back = (
                    fingerprint(lines, edge, from_the_end=False),
                    fingerprint(lines, edge, from_the_end=True),
                )
                keys.int64s()[edge] = min(there, back) << 2 | (there < back) << 1 | (there > back)
            job.tick(lines.bounds[edge + 1] - lines.bounds[edge])
    return keys


def check_lines(sections: Sections) -> None:
    """Checks the sections of the lines, whose sizes are known to be right."""
    lines, job = Lines(sections), sections.job
    count: int64 = len(sections.arrays["line_points"]) // sizeof(XY)
    if not 0 <= lines.srid < 1 << 31:
        raise DamagedError("its lines have an impossible SRID")
    if lines.bounds[0] != 0 or lines.bounds[lines.count] != count:
        raise DamagedError("its lines do not cover their coordinates")
    for line in range(lines.count):
        if cast(int64, lines.bounds[line + 1]) - lines.bounds[line] < 2:
            raise DamagedError("a line has fewer than two coordinates")
        job.tick(1)
    for index in range(count):
        if not is_usable(lines.points[index], lines.is_geographic):
            raise DamagedError("a line has an impossible coordinate")
        job.tick(1)


def add_index(road: RoadGraph) -> None:
    """Adds the trees of segments.

    Islands get a tree of their own, so that no search for the mainland wades through them.
    """
    lines, job, is_island = Lines(road.sections), road.sections.job, declare(p_char)
    road.sections.bind("islands", address(is_island), 1)
    job.begin("indexing lines", 0)
    groups = Buffer(job, road.edge_count)
    for edge in range(road.edge_count):
        if road.tail(2 * edge) != NONE and road.street(edge) == edge:
            groups.data[edge] = 2 if is_island[edge] else 1
        job.tick(1)
    add_tree(lines, "main", groups.data, 1)
    add_tree(lines, "isle", groups.data, 2)
