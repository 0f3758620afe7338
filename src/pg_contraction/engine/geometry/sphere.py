"""Great circles between longitudes and latitudes, as PostGIS's geography draws them."""

from cython import declare, double, pointer, void
from cython.cimports.libc.math import M_PI, atan2, cos, fabs, hypot, sin, sqrt
from cython.cimports.pg_contraction.engine.geometry.records import XY, Arc, Box, Vector
from cython.cimports.pg_contraction.engine.geometry.sphere import dot

DEGREE = declare(double, M_PI / 180)
# In radians, and a tenth of a micrometre on the ground
ROUNDING = declare(double, 2e-14)


def vector_of(at: XY) -> Vector:
    vector, radius = declare(Vector), cos(at.y * DEGREE)
    vector.x, vector.y = radius * cos(at.x * DEGREE), radius * sin(at.x * DEGREE)
    vector.z = sin(at.y * DEGREE)
    return vector


def degrees_of(vector: Vector) -> XY:
    at = declare(XY)
    at.x = atan2(vector.y, vector.x) / DEGREE
    at.y = atan2(vector.z, hypot(vector.x, vector.y)) / DEGREE
    return at


def cross(one: Vector, other: Vector) -> Vector:
    product = declare(Vector)
    product.x = one.y * other.z - one.z * other.y
    product.y = one.z * other.x - one.x * other.z
    product.z = one.x * other.y - one.y * other.x
    return product


def blend(one: Vector, one_weight: double, other: Vector, other_weight: double) -> Vector:
    one.x = one.x * one_weight + other.x * other_weight
    one.y = one.y * one_weight + other.y * other_weight
    one.z = one.z * one_weight + other.z * other_weight
    return one


def arc_of(start: XY, end: XY) -> Arc:
    arc, last = declare(Arc), vector_of(end)
    arc.start = vector_of(start)
    # The difference keeps the digits that a product of two close vectors would lose.
    normal = cross(arc.start, blend(last, 1, arc.start, -1))
    sine: double = sqrt(dot(normal, normal))
    arc.pole = blend(normal, 1 / sine if sine > 0 else 0, normal, 0)
    arc.ahead, arc.angle = cross(arc.pole, arc.start), atan2(sine, dot(arc.start, last))
    return arc


def point_on(arc: pointer[Arc], along: double) -> XY:
    angle: double = along * arc.angle
    return degrees_of(blend(arc.start, cos(angle), arc.ahead, sin(angle)))


def along_arc(arc: pointer[Arc], place: Vector) -> double:
    """Returns the share of the arc, from 0 to 1, at which it is nearest to a place."""
    angle: double = atan2(dot(place, arc.ahead), dot(place, arc.start))
    if angle < arc.angle / 2 - M_PI:  # the end is nearer, the other way round the earth
        return 1
    return 0 if angle <= ROUNDING else 1 if angle >= arc.angle - ROUNDING else angle / arc.angle


def side_of_arc(arc: pointer[Arc], place: Vector) -> double:
    """Returns a number that is positive on the left, and zero on the great circle."""
    side: double = dot(place, arc.pole)
    return side if fabs(side) > ROUNDING else 0


def add_bulge(box: pointer[Box], start: XY, end: XY) -> void:
    """Widens the box of an arc's ends to where the arc comes nearest to a pole."""
    arc = arc_of(start, end)
    rise_at_the_end: double = cross(arc.pole, vector_of(end)).z
    highest: double = atan2(hypot(arc.pole.x, arc.pole.y), fabs(arc.pole.z)) / DEGREE
    if arc.ahead.z > 0 > rise_at_the_end:
        box.top = max(box.top, highest)
    if arc.ahead.z < 0 < rise_at_the_end:
        box.bottom = min(box.bottom, -highest)
