"""A stable sort of 64-bit ids that takes linear time and can be interrupted."""

from cython import NULL, bint, cast, declare, pointer, sizeof, void
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.runtime.memory import Buffer, copy
from cython.cimports.pg_contraction.engine.runtime.numbers import NONE, int32, int64, uint64


def sort_ids(
    ids: pointer[int64], companions: pointer[int32], count: int64, scratch: Buffer
) -> int32:
    """Sorts `ids`; `companions`, unless NULL, move with them."""
    if count <= 40:
        insertion_sort(ids, companions, count)
        return 0
    least: int64 = min(ids[0], 0)
    descents: int64 = 0
    for index in range(1, count):
        least = min(least, ids[index])
        descents += ids[index] < ids[index - 1]
    if descents == 0:
        return 0
    # The digits are those of the distance from this, so that a few negative ids add no pass.
    base: uint64 = least
    varying: uint64 = 0
    for index in range(1, count):
        varying |= (ids[index] - base) ^ (ids[0] - base)
    paired: bint = companions != NULL
    size = count * (12 if paired else 8)
    if size > scratch.size:
        # In order and with ticks. Scattering would fault in all of its pages at one go.
        scratch.clear(size)
    source, source_companions = ids, companions
    target = scratch.int64s()
    target_companions = cast(pointer[int32], target + count)
    starts = declare(int64[256])
    for shift in range(0, 64, 8):
        if (varying >> shift) & 255 == 0:
            continue
        memset(starts, 0, sizeof(starts))
        for index in range(count):
            starts[(source[index] - base) >> shift & 255] += 1
        scratch.job.tick(count)
        total: int64 = 0
        for digit in range(256):
            starts[digit], total = total, total + starts[digit]
        for index in range(count):
            digit = (source[index] - base) >> shift & 255
            target[starts[digit]] = source[index]
            if paired:
                target_companions[starts[digit]] = source_companions[index]
            starts[digit] += 1
            if index & 1023 == 0:
                scratch.job.tick(1024)
        source, target = target, source
        source_companions, target_companions = target_companions, source_companions
    if source != ids:
        copy(ids, source, count * 8, scratch.job)
        if paired:
            copy(companions, source_companions, count * 4, scratch.job)
    return 0


def insertion_sort(ids: pointer[int64], companions: pointer[int32], count: int64) -> void:
    for index in range(1, count):
        slot = index
        while slot > 0 and ids[slot - 1] > ids[slot]:
            ids[slot - 1], ids[slot] = ids[slot], ids[slot - 1]
            if companions != NULL:
                companions[slot - 1], companions[slot] = companions[slot], companions[slot - 1]
            slot -= 1


def drop_repeats(ids: pointer[int64], count: int64) -> int64:
    """Keeps one of each value in sorted `ids`, and returns how many that leaves."""
    kept: int64 = 0
    for index in range(count):
        if kept == 0 or ids[index] != ids[kept - 1]:
            ids[kept] = ids[index]
            kept += 1
    return kept


def search_id(ids: pointer[int64], count: int64, wanted: int64) -> int64:
    """Does what `find_id` does, by bisection."""
    if count == 0:
        return NONE
    index: int64 = 0
    size = count
    while size > 1:
        half = size >> 1
        index += half if ids[index + half - 1] < wanted else 0
        size -= half
    return index if ids[index] == wanted else NONE
