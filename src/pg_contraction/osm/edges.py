"""Joins segments into edges that run from junction to junction, and gives them their columns."""

import math
import struct
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.osm.extract import Extract
from pg_contraction.osm.segments import Segments, barrier_segments
from pg_contraction.osm.tags import Barrier
from pg_contraction.outputs.batches import Batch

SRID = 4326
# Little-endian EWKB for a line string with an SRID, up to its number of points
LINE_HEADER = struct.Struct("<BIII")
LINE_WITH_SRID = 0x20000002


def make_edges(extract: Extract, segments: Segments) -> Batch:
    """Returns the columns of the edges, in the order of the ways in the file."""
    barriers = barrier_segments(extract, segments)
    firsts, lasts = _edge_ends(segments, _vertices(extract, segments, barriers))
    ways = segments.ways[firsts]
    # The last node of a run adds no length, so each sum may reach up to the next edge.
    lengths = numpy.add.reduceat(segments.lengths, firsts)
    way_lengths = numpy.bincount(ways, lengths)[ways]
    shares = numpy.divide(lengths, way_lengths, numpy.zeros(len(ways)), where=way_lengths > 0)
    road_numbers = numpy.asarray(extract.road_numbers)[ways]

    def of_roads(field: str, kind: type[Any]) -> NDArray[Any]:
        values = [getattr(road, field) for road in extract.roads]
        column: NDArray[Any] = numpy.array(values, kind)[road_numbers]
        return column

    sources, targets = segments.nodes[firsts], segments.nodes[lasts]
    forward, backward = of_roads("forward", float).T, of_roads("backward", float).T
    is_public = numpy.zeros(len(firsts), bool)
    for paces, _, entry_seconds in forward, backward:
        is_public |= (paces < math.inf) & (entry_seconds == 0)
    public_vertices = numpy.concatenate([sources[is_public], targets[is_public]])

    def costs(direction: NDArray[Any], tails: NDArray[Any]) -> NDArray[Any]:
        paces, seconds, entry_seconds = direction
        is_open = paces < math.inf
        driving = numpy.where(is_open, paces, 0) * lengths + seconds * shares
        entering = entry_seconds * numpy.isin(tails, public_vertices)
        return numpy.where(is_open, driving + entering, math.inf)

    edges = {
        "id": numpy.arange(1, len(firsts) + 1),
        "source": sources,
        "target": targets,
        "cost": costs(forward, sources),
        "reverse_cost": costs(backward, targets),
        "length_m": lengths,
        "osm_id": numpy.asarray(extract.way_ids)[ways],
        "name": numpy.array(extract.names, object)[ways],
        "highway": of_roads("highway", object),
        "access": of_roads("access", object),
        "toll": of_roads("toll", bool),
        "max_height_m": of_roads("max_height", float),
        "max_weight_t": of_roads("max_weight", float),
        "geom": _lines(segments, firsts, lasts),
    }
    for segment, barrier in barriers:
        _apply_barrier(edges, int(numpy.searchsorted(firsts, segment)), barrier)
    for name in "cost", "reverse_cost":
        edges[name][edges[name] == math.inf] = -1
    for name in "max_height_m", "max_weight_t":
        edges[name][edges[name] == math.inf] = math.nan
    return edges


def _vertices(
    extract: Extract, segments: Segments, barriers: list[tuple[int, Barrier]]
) -> NDArray[Any]:
    """Returns for each of the ways' nodes whether edges end there."""
    nodes, is_segment = segments.nodes, segments.is_segment
    _, numbers, counts = numpy.unique(nodes, return_inverse=True, return_counts=True)
    is_vertex = (counts[numbers] > 1) | ~is_segment | ~numpy.roll(is_segment, 1)
    for segment, _ in barriers:
        is_vertex[segment : segment + 2] = True
    is_vertex |= numpy.isin(nodes, [via for one in extract.restrictions for via in one.via_nodes])
    # A turn restriction could not say which end of a loop it means, so loops are cut in two.
    firsts, lasts = _edge_ends(segments, is_vertex)
    is_vertex[((firsts + lasts) // 2)[nodes[firsts] == nodes[lasts]]] = True
    return numpy.asarray(is_vertex)


def _edge_ends(segments: Segments, is_vertex: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Returns the index of each edge's first node, and that of its last."""
    vertices = numpy.flatnonzero(is_vertex)
    begins_edge = segments.is_segment[vertices[:-1]]
    return vertices[:-1][begins_edge], vertices[1:][begins_edge]


def _apply_barrier(edges: Batch, row: int, barrier: Barrier) -> None:
    if barrier.seconds == math.inf:
        edges["access"][row] = "barrier"
    edges["cost"][row] += barrier.seconds
    edges["reverse_cost"][row] += barrier.seconds
    edges["toll"][row] |= barrier.toll
    edges["max_height_m"][row] = min(edges["max_height_m"][row], barrier.max_height)
    edges["max_weight_t"][row] = min(edges["max_weight_t"][row], barrier.max_weight)


def _lines(segments: Segments, firsts: NDArray[Any], lasts: NDArray[Any]) -> NDArray[Any]:
    points = numpy.column_stack([segments.x, segments.y]).astype("<f8", copy=False)
    content = points.data.cast("B")
    lines = (
        LINE_HEADER.pack(1, LINE_WITH_SRID, SRID, last + 1 - first)
        + content[16 * first : 16 * last + 16]
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True)
    )
    return numpy.fromiter(lines, object, len(firsts))
