"""Proves, for bytes from anywhere, all that the searches take for granted."""

from typing import Any

from cython import NULL, declare, gil, nogil, p_const_char, pointer
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, int32, int64
from cython.cimports.pg_contraction.engine.stored.records import HALF_MASK
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph

from pg_contraction.engine.stored.format import HEADER, StoredHierarchy
from pg_contraction.errors import DamagedError

UP = declare(int32, 1)
DOWN = declare(int32, 2)


def checked(stored: Any, job: Job) -> StoredHierarchy:
    image = StoredHierarchy.over(stored)
    job.begin("checking the hierarchy", image.vertices)
    if image.header(job) != memoryview(stored)[: HEADER.size]:
        raise DamagedError("its checksum is wrong")
    index = SearchGraph(image)
    scratch = Kernel(job)
    owners = scratch.int32s(index.arc_count)
    with nogil:
        if index.bounds[0] != 0 or index.bounds[3 * index.vertex_count] != index.arc_count:
            refuse(b"its lists of arcs do not cover the arcs")
        for place in range(index.vertex_count):
            refuse(vertex_fault(index, place))
            job.tick(1)
        for position in range(index.vertex_count):
            for arc in range(index.bounds[3 * position], index.bounds[3 * position + 3]):
                refuse(arc_fault(index, position, arc, owners))
                owners[arc] = position
                job.tick(1)
            job.advance(1)
    return image


def refuse(fault: p_const_char) -> int32:
    if fault != NULL:
        with gil:
            raise DamagedError(fault.decode())
    return 0


def vertex_fault(index: SearchGraph, place: int64) -> p_const_char:
    if place > 0 and index.ids[place - 1] >= index.ids[place]:
        return b"its vertex ids are out of order"
    position = index.positions[place]
    if position >= index.vertex_count or index.places[position] != place:
        return b"its order of vertices is not a permutation"
    for bound in range(3 * place, 3 * place + 3):
        if index.bounds[bound] > index.bounds[bound + 1]:
            return b"its lists of arcs overlap"
    return NULL


def arc_fault(
    index: SearchGraph, position: int64, arc: int64, owners: pointer[int32]
) -> p_const_char:
    cost, content = index.costs[arc], index.details[arc].content
    if not position < index.heads[arc] < index.vertex_count:
        return b"an arc does not lead upward"
    if not 0 <= cost < INFINITY:
        return b"an arc has an impossible cost"
    if content.bits >= 0:
        if content.cost != cost:
            return b"an edge has two costs"
        return NULL
    lower: int64 = content.halves.lower
    upper: int64 = content.halves.upper & HALF_MASK
    # Halves belong to a lower vertex, so unpacking always ends.
    if max(lower, upper) >= index.bounds[3 * position] or owners[lower] != owners[upper]:
        return b"a shortcut's halves do not meet below it"
    middle = owners[lower]
    if (
        index.heads[lower] != position
        or index.heads[upper] != index.heads[arc]
        or index.details[arc].id != index.id_at(middle)
        or index.costs[lower] + index.costs[upper] != cost
    ):
        return b"a shortcut does not match its halves"
    whole = ways(index, position, arc)
    to_lower, to_upper = ways(index, middle, lower), ways(index, middle, upper)
    if (whole & UP and not (to_lower & DOWN and to_upper & UP)) or (
        whole & DOWN and not (to_upper & DOWN and to_lower & UP)
    ):
        return b"a shortcut goes the wrong way along an arc"
    return NULL


def ways(index: SearchGraph, position: int64, arc: int64) -> int32:
    bounds = index.bounds + 3 * position
    return (UP if arc < bounds[2] else 0) | (DOWN if arc >= bounds[1] else 0)
