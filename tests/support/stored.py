"""The stored format, from its documentation and not from the engine."""

import struct
import zlib


def with_checksum(stored):
    return bytes(stored[:8]) + struct.pack("<I", zlib.crc32(stored[12:])) + bytes(stored[12:])


def mutate(stored, rng):
    """Damage of the kinds that keep the file plausible, under a matching checksum."""
    damaged = bytearray(stored)
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        place = rng.randrange(3, len(stored) // 4) * 4
        (word,) = struct.unpack_from("<I", stored, place)
        (other,) = struct.unpack_from("<I", stored, rng.randrange(16, len(stored) // 4) * 4)
        choices = [word + 1, word - 1, word ^ 1 << rng.randrange(32), other, 0, 2**31, -1]
        struct.pack_into("<I", damaged, place, rng.choice(choices) % 2**32)
    return with_checksum(damaged)


def doubling_hierarchy(size):
    """Well formed, but each level of shortcuts is twice as long as the one below."""
    details, heads, bounds, slots = [], [], [0], {}
    for low in range(size):
        bounds.append(len(heads))
        for high in range(low + 1, size):
            slots[low, high] = len(heads)
            heads.append(high)
            if low == 0:
                details.append(struct.pack("<qd", high, 0))
            else:
                halves = slots[low - 1, low], slots[low - 1, high] | 1 << 31
                details.append(struct.pack("<qII", low - 1, *halves))
        bounds += [len(heads), len(heads)]
    header = struct.pack("<8sIHHQQQQQ8x", b"PGCHIER\n", 0, 1, 0, size, len(heads), 0, 0, 0)
    words = [*heads, *bounds, *range(size), *range(size)]
    arrays = struct.pack(f"<{8 * len(heads)}x{size}q{len(words)}I", *range(size), *words)
    return with_checksum(header + b"".join(details) + arrays)
