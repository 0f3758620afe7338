from libc.math cimport fabs
from pg_contraction.engine.geometry.records cimport XY, Box, Foot, Frame

cdef double LARGEST

cdef bint is_usable(XY at, bint is_geographic) noexcept nogil
cdef Frame frame_at(XY at, bint is_geographic) noexcept nogil
cdef double distance(XY one, XY other, bint is_geographic) noexcept nogil
cdef XY between(XY one, XY other, double along, bint is_geographic) noexcept nogil
cdef XY step(XY start, XY end, double half_turn) noexcept nogil
cdef Foot foot_on(Frame *frame, XY start, XY end) noexcept nogil
cdef Foot foot_on_arc(Frame *frame, XY start, XY end) noexcept nogil
cdef double flat_side(XY place, XY start, XY end, double half_turn) noexcept nogil
cdef double rounding(XY start, XY end) noexcept nogil
cdef Foot flat_foot_on(Frame *frame, XY start, XY end) noexcept nogil

cdef inline bint is_arc(XY way) noexcept nogil:
    """Whether a step in degrees may stray from its great circle by more than a few centimetres."""
    return fabs(way.x) * (fabs(way.x) + fabs(way.y)) > 1e-4

cdef inline double side_of_step(XY to_start, XY way, double error) noexcept nogil:
    """A place that was put on a line misses it by the rounding `error` of its coordinates."""
    cdef double side = to_start.x * way.y - to_start.y * way.x
    return side if fabs(side) > error * (fabs(way.x) + fabs(way.y)) else 0

cdef inline bint are_equal(XY one, XY other) noexcept nogil:
    return one.x == other.x and one.y == other.y

cdef inline double wrapped(double x, double half_turn) noexcept nogil:
    """A longitude or a difference of two, as one from -180 to 180."""
    while x > half_turn:
        x -= 2 * half_turn
    while x < -half_turn:
        x += 2 * half_turn
    return x

cdef inline double squared(Frame *frame, double x, double y) noexcept nogil:
    return (frame.across + frame.slope * y) * x * x + frame.up * y * y

cdef inline double larger(double one, double other) noexcept nogil:
    return one if one > other else other

cdef inline double gap_to(Frame *frame, Box *box) noexcept nogil:
    """No spot in the box has a smaller `squared`."""
    cdef double below = box.bottom - frame.at.y, above = box.top - frame.at.y
    cdef double x = larger(box.left - frame.at.x, frame.at.x - box.right), y = larger(below, -above)
    x = -larger(-x, x + (box.right - box.left) - 2 * frame.half_turn)  # or the other way round
    x, y = (x + fabs(x)) / 2, (y + fabs(y)) / 2  # not below zero, and with no branch
    return (frame.across - larger(-frame.slope * below, -frame.slope * above)) * x * x + frame.up * y * y
