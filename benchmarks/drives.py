"""Simulated drives with the faults of real GPS traces, and how far a match is off."""

from typing import Any, NamedTuple

import numpy
import shapely

from pg_contraction import Hierarchy

METRES_IN_A_DEGREE = 111_195
DRIFT_SECONDS = 30


class Drive(NamedTuple):
    """Seconds, longitudes and latitudes of the fixes, and the line that was driven between them."""

    times: Any
    fixes: Any
    line: Any


def random_drive(hierarchy: Hierarchy, places: Any, rng: Any, noise: float, interval: int) -> Drive:
    """Drives through three of some places, for 3 to 30 km, and stands still now and then.

    Half of the noise's variance is new at each fix, and half drifts. One fix in 50 is an outlier.
    """
    while True:
        stops = places[rng.choice(len(places), 3, replace=False)]
        legs = list(hierarchy.route(stops, keep_direction=True, frame=False))
        edges = [edge for leg in legs for edge in leg.edges]
        if len(legs) < 2 or len(set(edges)) < len(edges) - 1:  # it turns round, or comes by twice
            continue
        points = numpy.concatenate(
            [shapely.get_coordinates(shapely.from_wkb(leg.line)) for leg in legs]
        )
        scale = _scale(points)
        metres = numpy.append(0, numpy.hypot(*numpy.diff(points * scale, axis=0).T).cumsum())
        if 3000 < metres[-1] < 30_000 and shapely.LineString(points).is_simple:
            break
    speeds = numpy.clip(11 + rng.normal(0, 0.5, 10_000).cumsum() % 16 - 6, 4, 25)
    for start in rng.choice(len(speeds), len(speeds) // 150):
        speeds[start : start + rng.integers(5, 45)] = 0
    driven = numpy.append(0, speeds.cumsum())
    times = numpy.flatnonzero(driven < metres[-1])[::interval]
    true = numpy.column_stack([numpy.interp(driven[times], metres, axis) for axis in points.T])
    drift, kept = rng.normal(0, 1, (len(times), 2)), numpy.exp(-interval / DRIFT_SECONDS)
    for index in range(1, len(times)):
        drift[index] = kept * drift[index - 1] + numpy.sqrt(1 - kept**2) * drift[index]
    errors = noise * (drift + rng.normal(0, 1, drift.shape)) / numpy.sqrt(2)
    is_outlier = rng.random(len(times)) < 0.02
    errors[is_outlier] += rng.normal(0, 10 * noise, (is_outlier.sum(), 2))
    line = shapely.LineString([*points[metres < driven[times[-1]]], true[-1]])
    return Drive(times, true + errors / scale, line)


def lengths_off(drive: Drive, lines: Any) -> tuple[float, float]:
    """Returns the metres that some matched lines miss or add, and the metres that were driven."""
    scale = _scale(drive.fixes)
    true, found = (
        shapely.transform(one, lambda points: points * scale)
        for one in (drive.line, shapely.GeometryCollection(list(lines)))
    )
    # OSRM rounds its coordinates to a tenth of a metre.
    near = shapely.buffer(
        shapely.simplify(shapely.get_parts(found), 0.05, preserve_topology=False), 0.5, 1
    )
    missed = true.difference(shapely.union_all(near)).length
    return missed + abs(found.length - (true.length - missed)), true.length


def matched_lines(rows: Any) -> Any:
    """Returns one line for each piece of a trace's matched rows."""
    pieces: dict[int, list[Any]] = {}
    for row in rows:
        if row.piece:
            pieces.setdefault(row.piece, []).append(row.line)
    return [
        shapely.LineString(shapely.get_coordinates(shapely.from_wkb(own)))
        for own in pieces.values()
    ]


def _scale(points: Any) -> Any:
    return METRES_IN_A_DEGREE * numpy.array([numpy.cos(numpy.radians(points[0, 1])), 1])
