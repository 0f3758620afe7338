"""The priority that orders the vertices for contraction. The lowest goes first."""

from cython import address, cast, declare, double
from cython.cimports.libc.math import frexp
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.hierarchy.records import TIED
from cython.cimports.pg_contraction.engine.hierarchy.remainder import Remainder
from cython.cimports.pg_contraction.engine.hierarchy.shortcut_finder import ShortcutFinder
from cython.cimports.pg_contraction.engine.runtime import int32, int64, uint32

# A vertex with more candidates is a hub: it waits, unsearched, until its neighbours are gone.
HUB_CANDIDATES = declare(int64, 100_000)
HUB_PRIORITY = declare(uint32, 1 << 30)
# The weights of the priority's terms, beside a weight of one for the level.
ARCS_WEIGHT = declare(double, 7.0)
HOPS_WEIGHT = declare(double, 4.5)
MASS_WEIGHT = declare(double, 6.0)
DEGREE_WEIGHT = declare(double, 4.0)


def rough_log2(value: double) -> double:
    """Returns an approximate logarithm. Unlike log2, this gives the same bits on every machine."""
    exponent = declare(int32, 0)
    mantissa = frexp(value, address(exponent))
    return 2 * mantissa + exponent - 2


def priority_of(vertex: int32, remainder: Remainder, finder: ShortcutFinder) -> uint32:
    """Returns the priority of a vertex, by which lower ones are contracted first.

    Counting the arcs added for each one removed keeps the hierarchy small. The same ratio in hops,
    the level, the mass and the degree spread contraction evenly, which keeps searches small.
    """
    record = remainder.vertices + vertex
    arcs = remainder.overlay.arcs
    ins: int64 = record.side[remainder.incoming].count
    outs: int64 = record.side[OUT].count
    if ins * outs > HUB_CANDIDATES:
        return HUB_PRIORITY + cast(uint32, min(ins + outs, HUB_PRIORITY - 1))
    finder.update(vertex, is_final=False)
    added: double = 0
    added_hops: double = 0
    for index in range(record.candidate_count):
        candidate = record.candidates + index
        if candidate.verdict != TIED:
            added += 1
            added_hops += arcs[candidate.arc_in].hops + arcs[candidate.arc_out].hops
    removed: double = 0
    removed_hops: double = 0
    for side in range(remainder.incoming + 1):
        for index in range(record.side[side].count):
            removed += 1
            removed_hops += arcs[record.side[side].items[index].arc].hops
    priority: double = record.level + MASS_WEIGHT * rough_log2(record.mass + 1)
    priority += DEGREE_WEIGHT * rough_log2(removed + 1)
    if removed > 0:
        priority += ARCS_WEIGHT * added / removed + HOPS_WEIGHT * added_hops / removed_hops
    return cast(uint32, min(1024 * priority, HUB_PRIORITY - 1))
