"""Reads tuples of numbers, which may be places, columns of coordinates or vertices.

Each of these meanings is in use, so the network decides: a reading counts if it fits the roads.
"""

import math
from numbers import Real
from typing import Any

from pg_contraction.engine.routing import Query
from pg_contraction.errors import InputError
from pg_contraction.questions.index import Index


def are_numbers(given: Any) -> bool:
    return isinstance(given, tuple | list) and all(isinstance(value, Real) for value in given)


def are_two_places(index: Index, x: Any, y: Any, max_distance: float, usually: bool) -> bool:
    """Returns whether two sequences are a start and an end, and not all x and all y, as zip gives
    them.

    `usually` is the method's own reading, which holds if both fit and the other fits no better.
    """
    if not (isinstance(y, tuple) and are_numbers(x) and are_numbers(y)):
        return False
    if not (len(x) == len(y) and len(x) in (2, 3) and index.stored.has_lines):
        return False
    both = [(x[0], x[1]), (y[0], y[1]), *zip(x, y, strict=True)]
    distances = index.router.require_location_index().distances(
        both, max_distance, index.limits.job()
    )
    as_places, as_columns = max(distances[:2]), max(distances[2:])
    usual, other = (as_places, as_columns) if usually else (as_columns, as_places)
    if usual <= other:
        return usually
    if usual == math.inf:
        return not usually
    raise InputError(
        f"{x!r} and {y!r} may be two places, or all x and all y",
        hint="Pass one list of places, as in [(x1, y1), (x2, y2)], or pass x and y as lists.",
    )


def is_one_place(index: Index, given: Any, max_distance: float) -> bool:
    """Returns whether a tuple is x and y, and not some vertices or points."""
    if not (isinstance(given, tuple) and len(given) in (2, 3) and are_numbers(given)):
        return False
    if not index.stored.has_lines or index.names.has_tuple_nodes:
        return False
    if not all(float(value).is_integer() for value in given):
        return True
    job = index.limits.job()
    if index.router.require_location_index().distances(
        [(given[0], given[1])], max_distance, job
    ) == [math.inf]:
        return False
    ids, unknown_names = index.names.nodes.find_all(given, "roots")
    points = index.points.locate(index) if index.points else None
    if unknown_names or Query(index.router, job, points).unknown(ids.data):
        return True
    raise InputError(
        f"{given!r} may be a place, or {len(given)} vertices",
        hint=f"Pass [{given!r}] for the place, or {list(given)!r} for the vertices.",
    )
