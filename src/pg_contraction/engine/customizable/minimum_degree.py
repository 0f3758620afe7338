"""Orders a small cell by always eliminating a node with the fewest neighbours."""

from cython import declare, pointer, void
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.customizable.minimum_degree import (
    CELL_WORDS,
    MOST_MEMBERS,
    SMALL_CELL,
    WORDS,
)
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton
from cython.cimports.pg_contraction.engine.runtime import count_bits, int32, lowest_bit, uint64


def order_by_degree(
    skeleton: Skeleton, nodes: pointer[int32], count: int32, indices: pointer[int32]
) -> void:
    """Reorders `nodes`. `indices` is scratch space, with an int for each node of the graph."""
    members = declare(int32[MOST_MEMBERS])
    near = declare(uint64[CELL_WORDS])  # a set of members for each node
    degrees, levels = declare(int32[SMALL_CELL]), declare(int32[SMALL_CELL])
    one: uint64 = 1
    memset(near, 0, count * WORDS * 8)
    for member in range(count):
        members[member], indices[nodes[member]] = nodes[member], member
        degrees[member] = levels[member] = 0
    member_count = count
    for member in range(count):
        for index in range(skeleton.bounds[nodes[member]], skeleton.bounds[nodes[member] + 1]):
            other = skeleton.neighbours[index]
            if not (0 <= indices[other] < member_count and members[indices[other]] == other):
                if member_count == MOST_MEMBERS:
                    continue
                members[member_count], indices[other] = other, member_count
                member_count += 1
            near[member * WORDS + (indices[other] >> 6)] |= one << (indices[other] & 63)
            degrees[member] += 1
    for step in range(count):
        # Among equals the lowest level goes first, which keeps the elimination tree shallow.
        best: int32 = 0
        for member in range(1, count):
            if degrees[member] < degrees[best] or (
                degrees[member] == degrees[best] and levels[member] < levels[best]
            ):
                best = member
        nodes[step], degrees[best] = members[best], INT_MAX
        inside: uint64 = near[best * WORDS]
        while inside != 0 and lowest_bit(inside) < count:
            member = lowest_bit(inside)
            inside &= inside - 1
            levels[member], degrees[member] = max(levels[member], levels[best] + 1), -2
            for word in range(WORDS):
                near[member * WORDS + word] |= near[best * WORDS + word]
                degrees[member] += count_bits(near[member * WORDS + word])
            near[member * WORDS] &= ~(one << member | one << best)
