"""The stored format, from its documentation and not from the engine."""

import math
import struct
import zlib
from dataclasses import replace

from support.graphs import SAMPLE
from support.plain_search import World

KINDS = ["plain", "customizable", "turns", "customizable-turns"]


def sample_world(kind):
    """What the fixtures of format 2 hold."""
    rules = [([7, 8], math.inf), ([4, 10, 12], 2.5)] if "turns" in kind else None
    points = {1: (6, 0.25, "r"), 2: (8, 0.5, "l")}
    return World(SAMPLE, True, rules, 1.5, points, "r", [edge[0] for edge in SAMPLE])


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


def two_row_world(directed):
    """What the fixtures of format 3 hold, a row for each direction. The undirected one has no rules."""
    rules = [([7, 8], math.inf, 7), ([4, 10, 12], 2.5, None)] if directed else None
    costs = {"u_turn_cost": 1.5, "dead_end_cost": 0.5} if directed else {}
    return replace(
        sample_world("plain"),
        directed=directed,
        restrictions=rules,
        **{"u_turn_cost": math.inf} | costs,
    )


def climbing_world():
    """What the fixture with a reverse measure holds."""
    return replace(sample_world("plain"), u_turn_cost=math.inf, reverse_measures=[None, 30] * 9)
