"""Makes straight segments of an extract's ways, and gives each barrier's effect to segments."""

from collections import Counter, defaultdict
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.osm.extract import Extract
from pg_contraction.osm.tags import CLOSED, Barrier

UNITS_PER_DEGREE = 10_000_000
# Of the WGS 84 ellipsoid
EQUATORIAL_RADIUS = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669437999014


class Segments:
    """The ways' nodes, without those that repeat the one before and those that the file lacks.

    `is_segment[i]` says whether a segment leads from node i to node i + 1, and `lengths[i]` has
    its metres. `ways[i]` is the index of the node's way in the extract.
    """

    def __init__(self, extract: Extract, left_out: Counter[str]) -> None:
        nodes = numpy.asarray(extract.nodes)
        ways = numpy.repeat(
            numpy.arange(len(extract.way_ids), dtype="int32"), numpy.diff(extract.bounds)
        )
        x, y = (numpy.asarray(units) / UNITS_PER_DEGREE for units in (extract.x, extract.y))
        is_located = (abs(x) <= 180) & (abs(y) <= 90)
        left_out["ways that are cut where the file lacks their nodes"] += len(
            numpy.unique(ways[~is_located])
        )
        # A segment needs both its nodes, so none leads across a gap.
        continues = numpy.zeros(len(nodes), bool)
        continues[1:] = (ways[1:] == ways[:-1]) & is_located[1:] & is_located[:-1]
        repeats = continues & (nodes == numpy.roll(nodes, 1))
        kept = numpy.flatnonzero(~repeats)
        continues = continues[kept]
        is_segment = numpy.roll(continues, -1)
        kept, self.is_segment = (one[continues | is_segment] for one in (kept, is_segment))
        self.nodes, self.ways, self.x, self.y = (one[kept] for one in (nodes, ways, x, y))
        self.lengths = numpy.where(self.is_segment, _distances_to_next(self.x, self.y), 0)
        left_out["ways that have no two neighbouring nodes in the file"] += len(
            extract.way_ids
        ) - len(numpy.unique(self.ways))


def _distances_to_next(x: NDArray[Any], y: NDArray[Any]) -> NDArray[Any]:
    """Returns metres on the ellipsoid, by its radii of curvature at the middle of each segment."""
    east = numpy.radians((numpy.roll(x, -1) - x + 180) % 360 - 180)
    north = numpy.radians(numpy.roll(y, -1) - y)
    middle = numpy.radians(y) + north / 2
    flattening = 1 - ECCENTRICITY_SQUARED * numpy.sin(middle) ** 2
    north *= (1 - ECCENTRICITY_SQUARED) / flattening
    radius = EQUATORIAL_RADIUS / numpy.sqrt(flattening)
    return numpy.asarray(radius * numpy.hypot(east * numpy.cos(middle), north))


def barrier_segments(extract: Extract, segments: Segments) -> list[tuple[int, Barrier]]:
    """Returns the segments that stand for barriers, with what those do.

    An edge can be closed or limited, but a vertex cannot. So a barrier goes to all the segments at
    its node but one, and every way through the node takes at least one of those. The one that is
    spared is the longest open one, which keeps the most places within reach.
    """
    beside: dict[int, list[int]] = defaultdict(list)
    for index in numpy.flatnonzero(numpy.isin(segments.nodes, list(extract.barriers))).tolist():
        # The last node begins no segment, so an index of -1 does no harm.
        beside[int(segments.nodes[index])] += [
            segment for segment in (index - 1, index) if segments.is_segment[segment]
        ]
    is_open = [not road.forward == road.backward == CLOSED for road in extract.roads]

    def worth(segment: int) -> tuple[bool, float]:
        return is_open[extract.road_numbers[segments.ways[segment]]], segments.lengths[segment]

    return [
        (segment, extract.barriers[node])
        for node, touching in beside.items()
        for segment in sorted(touching, key=worth)[:-1]
    ]
