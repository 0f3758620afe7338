"""The Hilbert curve, along which what is near in the plane tends to be near in order."""

from cython import cast, declare, double, pointer, void
from cython.cimports.pg_contraction.engine.geometry.records import XY, Box
from cython.cimports.pg_contraction.engine.runtime import int32, int64, uint32

# For each axis. Around the whole earth, a cell is then 40 metres wide.
BITS = declare(int32, 20)
CURVE = declare(int32[1024])


def fill_curve() -> void:
    """Fills the table that gives each of the curve's four poses and each cell of 16 by 16 its index
    and its own pose.

    A pose's two bits say at which of the diagonals the curve is mirrored.
    """
    for entry in range(1024):
        pose, index = entry >> 8, 0
        for bit in range(3, -1, -1):
            right, up = entry >> 4 + bit & 1 ^ pose >> 1, entry >> bit & 1 ^ pose >> 1
            if pose & 1:
                right, up = up, right
            index = index << 2 | (3 * right) ^ up
            pose ^= 0 if up else 1 + 2 * right
        CURVE[entry] = index << 2 | pose


fill_curve()


def index_on_curve(whole: pointer[Box], at: XY) -> int64:
    """Returns how far along the curve a point lies.

    The curve fills a square around the box. What lies outside counts as on its border.
    """
    scale: double = 1 / max(whole.right - whole.left, whole.top - whole.bottom, 1e-100)
    x, y = cell_of((at.x - whole.left) * scale), cell_of((at.y - whole.bottom) * scale)
    index: int64 = 0
    found: int32 = 0
    for shift in range(BITS - 4, -4, -4):
        found = CURVE[(found & 3) << 8 | (x >> shift & 15) << 4 | y >> shift & 15]
        index = index << 8 | found >> 2
    return index


def cell_of(share: double) -> uint32:
    return cast(uint32, min(share, 1.0) * ((1 << BITS) - 1)) if share > 0 else 0
