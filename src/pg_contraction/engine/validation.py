"""Proves, for bytes from anywhere, all that the searches take for granted."""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.index import Index
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.memory import Kernel
from cython.cimports.pg_contraction.engine.records import HALF_MASK

from pg_contraction.engine.image import HEADER, Image
from pg_contraction.errors import DamagedError

UP = cython.declare(cython.int, 1)
DOWN = cython.declare(cython.int, 2)


def checked_image(stored: Any, job: Job) -> Image:
    image = Image.over(stored)
    job.begin("checking the hierarchy", image.vertices)
    if image.header(job) != memoryview(stored)[: HEADER.size]:
        raise DamagedError("its checksum is wrong")
    index = Index(image)
    scratch = Kernel(job)
    owners = scratch.ints(index.arc_count)
    with cython.nogil:
        if index.bounds[0] != 0 or index.bounds[3 * index.vertex_count] != index.arc_count:
            refuse(b"its lists of arcs do not cover the arcs")
        for place in range(index.vertex_count):
            refuse(vertex_fault(index, place))
            job.tick(1)
        for position in range(index.vertex_count):
            for arc in range(index.bounds[3 * position], index.bounds[3 * position + 3]):
                refuse(arc_fault(index, position, arc, owners))
                owners[arc] = cython.cast(cython.int, position)
                job.tick(1)
            job.advance(1)
    return image


def refuse(fault: cython.p_const_char) -> cython.int:
    if fault != cython.NULL:
        with cython.gil:
            raise DamagedError(fault.decode())
    return 0


def vertex_fault(index: Index, place: cython.longlong) -> cython.p_const_char:
    if place > 0 and index.ids[place - 1] >= index.ids[place]:
        return b"its vertex ids are out of order"
    position = index.positions[place]
    if position >= index.vertex_count or index.places[position] != place:
        return b"its order of vertices is not a permutation"
    for bound in range(3 * place, 3 * place + 3):
        if index.bounds[bound] > index.bounds[bound + 1]:
            return b"its lists of arcs overlap"
    return cython.NULL


def arc_fault(
    index: Index, position: cython.longlong, arc: cython.longlong, owners: cython.p_int
) -> cython.p_const_char:
    cost, content = index.costs[arc], index.details[arc].content
    if not position < index.heads[arc] < index.vertex_count:
        return b"an arc does not lead upward"
    if not 0 <= cost < INFINITY:
        return b"an arc has an impossible cost"
    if content.bits >= 0:
        if content.cost != cost:
            return b"an edge has two costs"
        return cython.NULL
    lower: cython.longlong = content.halves.lower
    upper: cython.longlong = content.halves.upper & HALF_MASK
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
    return cython.NULL


def ways(index: Index, position: cython.longlong, arc: cython.longlong) -> cython.int:
    bounds = index.bounds + 3 * position
    return (UP if arc < bounds[2] else 0) | (DOWN if arc >= bounds[1] else 0)
