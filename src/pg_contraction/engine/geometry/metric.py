"""Distances: in the plane, or in metres between longitudes and latitudes.

Over a street's length the ellipsoid is flat, with a scale for each axis that depends on the
latitude. A frame also knows how the scale of x changes towards the pole, which keeps it within 1%
for hundreds of kilometres. A long segment is an arc of a great circle.
"""

from cython import address, bint, declare, double, pointer
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, M_PI, asin, copysign, cos, fabs, sin, sqrt
from cython.cimports.pg_contraction.engine.geometry.metric import (
    is_arc,
    side_of_step,
    squared,
    wrapped,
)
from cython.cimports.pg_contraction.engine.geometry.records import XY, Foot, Frame
from cython.cimports.pg_contraction.engine.geometry.sphere import (
    along_arc,
    arc_of,
    point_on,
    side_of_arc,
    vector_of,
)

DEGREE = declare(double, M_PI / 180)
# Of WGS 84
EQUATOR_RADIUS = declare(double, 6378137.0)
MEAN_RADIUS = declare(double, 6371008.8)
ECCENTRICITY_SQUARED = declare(double, 0.00669437999014)
# Of a coordinate, so that no product of three overflows
LARGEST = 1e100
# Of a sum of coordinates. A larger one holds a no-data value, whose rounding would cover the map.
LARGEST_ROUNDED = declare(double, 1e10)


def is_usable(at: XY, is_geographic: bint) -> bint:
    """Returns whether a coordinate is within bounds.

    All else here takes only such coordinates. Longitudes may also run from 0 to 360.
    """
    if is_geographic:
        return fabs(at.x) <= 360 and fabs(at.y) <= 90
    return fabs(at.x) <= LARGEST and fabs(at.y) <= LARGEST


def frame_at(at: XY, is_geographic: bint) -> Frame:
    frame = declare(Frame)
    frame.at, frame.across, frame.slope, frame.up, frame.half_turn = at, 1, 0, 1, INFINITY
    if is_geographic:
        cosine: double = cos(at.y * DEGREE)
        sine_squared: double = 1 - cosine * cosine
        flattening: double = 1 / (1 - ECCENTRICITY_SQUARED * sine_squared)
        scale: double = EQUATOR_RADIUS * EQUATOR_RADIUS * DEGREE * DEGREE * flattening
        meridian: double = flattening * (1 - ECCENTRICITY_SQUARED)
        frame.across, frame.up = scale * cosine * cosine, scale * meridian * meridian
        frame.slope = -scale * cosine * copysign(sqrt(sine_squared), at.y) * DEGREE
        frame.at.x, frame.half_turn = wrapped(at.x, 180), 180
    return frame


def step(start: XY, end: XY, half_turn: double) -> XY:
    """Returns the difference of two coordinates, the shorter way round the earth."""
    end.x, end.y = wrapped(end.x - start.x, half_turn), end.y - start.y
    return end


def distance(one: XY, other: XY, is_geographic: bint) -> double:
    way = step(one, other, 180 if is_geographic else INFINITY)
    if not is_geographic:
        return sqrt(way.x * way.x + way.y * way.y)
    if fabs(way.x) + fabs(way.y) < 1:
        one.y += way.y / 2
        frame = frame_at(one, is_geographic=True)
        return sqrt(frame.across * way.x * way.x + frame.up * way.y * way.y)
    across, up = sin(way.x * DEGREE / 2), sin(way.y * DEGREE / 2)
    haversine: double = up * up + cos(one.y * DEGREE) * cos(other.y * DEGREE) * across * across
    return 2 * MEAN_RADIUS * asin(sqrt(min(haversine, 1.0)))


def between(one: XY, other: XY, along: double, is_geographic: bint) -> XY:
    if along <= 0 or along >= 1:
        return one if along <= 0 else other
    way = step(one, other, 180 if is_geographic else INFINITY)
    if is_geographic and is_arc(way):
        arc = arc_of(one, other)
        found = point_on(address(arc), along)
        if min(one.x, other.x) >= 0 > found.x and max(one.x, other.x) > 180:
            found.x += 360  # as these longitudes run from 0 to 360
        return found
    crosses_the_seam: bint = way.x != other.x - one.x
    one.x, one.y = one.x + along * way.x, one.y + along * way.y
    if crosses_the_seam:
        one.x = wrapped(one.x, 180)
    return one


def foot_on(frame: pointer[Frame], start: XY, end: XY) -> Foot:
    """Returns the spot of a segment that is nearest to the frame's place.

    Two segments that are nearest at the coordinate that they share tie to the last bit.
    """
    if frame.half_turn == 180 and is_arc(step(start, end, 180)):
        return foot_on_arc(frame, start, end)
    return flat_foot_on(frame, start, end)


def foot_on_arc(frame: pointer[Frame], start: XY, end: XY) -> Foot:
    foot, arc, place = declare(Foot), arc_of(start, end), vector_of(frame.at)
    foot.along, foot.side = along_arc(address(arc), place), side_of_arc(address(arc), place)
    nearest = start if foot.along == 0 else end
    if 0 < foot.along < 1:
        nearest = frame.at if foot.side == 0 else point_on(address(arc), foot.along)
    nearest = step(frame.at, nearest, 180)
    foot.squared = max(0.0, squared(frame, nearest.x, nearest.y))
    return foot


def flat_side(place: XY, start: XY, end: XY, half_turn: double) -> double:
    """Returns a number that is positive on the left of a straight line, and zero on it."""
    return side_of_step(
        step(place, start, half_turn), step(start, end, half_turn), rounding(start, end)
    )


def rounding(start: XY, end: XY) -> double:
    """Returns how far a coordinate that was worked out from these two may be off."""
    size: double = fabs(start.x) + fabs(start.y) + fabs(end.x) + fabs(end.y)
    return 4 * DBL_EPSILON * min(size, LARGEST_ROUNDED)


def flat_foot_on(frame: pointer[Frame], start: XY, end: XY) -> Foot:
    """Returns the nearest spot of the segment as a map draws it, which is straight in x and y."""
    foot = declare(Foot)
    nearest, way = step(frame.at, start, frame.half_turn), step(start, end, frame.half_turn)
    ahead: double = -(frame.across * nearest.x * way.x + frame.up * nearest.y * way.y)
    length: double = frame.across * way.x * way.x + frame.up * way.y * way.y
    foot.side = side_of_step(nearest, way, rounding(start, end))
    if ahead <= 0:
        foot.along = 0
    elif ahead >= length:
        foot.along, nearest = 1, step(frame.at, end, frame.half_turn)
    else:
        foot.along = ahead / length
        nearest.x = 0 if foot.side == 0 else nearest.x + foot.along * way.x
        nearest.y = 0 if foot.side == 0 else nearest.y + foot.along * way.y
    foot.squared = max(0.0, squared(frame, nearest.x, nearest.y))
    return foot
