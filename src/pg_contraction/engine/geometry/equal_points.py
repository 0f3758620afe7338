"""Finds the coordinates that are equal, by hashing."""

import os

from cython import address, bint, cast, declare, nogil, p_char, pointer, sizeof
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, wrapped
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Job,
    int64,
    prefetch,
    scramble,
    uint64,
)

# Unknown to users, so that no choice of coordinates can pile up in the table.
HASH_SEED = declare(uint64, int.from_bytes(os.urandom(8), "little"))


def first_equals(
    points: pointer[XY], count: int64, stride: int64, is_geographic: bint, job: Job
) -> Buffer:
    """Returns for each point the index (int32) of the first equal one.

    They lie `stride` bytes apart.
    """
    mask: uint64 = 15
    while mask < cast(uint64, 2 * count):
        mask = 2 * mask + 1
    firsts, table, bits = Buffer(job, 4 * count), Buffer(job, 4 * (mask + 1)), declare(uint64[2])
    slots, found = table.int32s(), firsts.int32s()
    with nogil:
        for index in range(count):
            point = plain(points, index, stride, is_geographic)
            memcpy(bits, address(point), sizeof(XY))
            found[index] = scramble(scramble(bits[0] ^ HASH_SEED) + bits[1]) & mask
            job.tick(1)
        for index in range(count):
            prefetch(slots + found[min(index + 16, count - 1)])
            point, slot = plain(points, index, stride, is_geographic), found[index]
            while slots[slot] != 0 and not are_equal(
                point, plain(points, slots[slot] - 1, stride, is_geographic)
            ):
                slot = (slot + 1) & mask
            if slots[slot] == 0:
                slots[slot] = index + 1
            found[index] = slots[slot] - 1
            job.tick(2)
    return firsts


def plain(points: pointer[XY], index: int64, stride: int64, is_geographic: bint) -> XY:
    """Returns a point in its one spelling, with no negative zero and no longitude of -180."""
    point = cast(pointer[XY], cast(p_char, points) + index * stride)[0]
    if is_geographic:
        point.x = 180 if wrapped(point.x, 180) == -180 else wrapped(point.x, 180)
    point.x, point.y = point.x + 0.0, point.y + 0.0
    return point
