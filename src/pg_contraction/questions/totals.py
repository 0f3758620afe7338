"""The questions whose answers are arrays of costs and of measures."""

import math
from typing import Any, Literal

import numpy
from numpy.typing import NDArray

from pg_contraction.errors import InputError
from pg_contraction.questions.index import Index
from pg_contraction.questions.question import PointOptions, Question, Vertices

Floats = NDArray[numpy.float64]


class TotalOptions(PointOptions, total=False):
    """`unknown` says whether a vertex that is not in the graph is an error, or gives inf."""

    unknown: Literal["error", "inf"]


def totals(
    index: Index,
    starts: Vertices,
    ends: Vertices | None,
    is_product: bool,
    has_measure: bool,
    /,
    unknown: str = "error",
    **options: Any,
) -> tuple[Floats, Floats]:
    question = Question(index, **options)
    if unknown not in ("error", "inf"):
        raise InputError(f"Invalid value for unknown: {unknown!r}", hint='Use "error" or "inf".')
    # Without ends, the starts are both the first side and the last.
    sides = [question.ids(starts, "starts")]
    if ends is not None:
        sides.append(question.ids(ends, "ends"))
    missing = [index.router.unknown(ids.data, question.job, question.points) for ids in sides]
    for ids, indices in zip(sides, missing, strict=True):
        if indices and unknown == "error":
            name = question.unknown_names.get(number := int(ids[indices[0]]), number)
            raise InputError(
                f"Vertex {name!r} is not in the graph", hint='Pass unknown="inf" to allow it.'
            )
    found = index.router.totals(
        sides[0].data, sides[-1].data, is_product, question.job, question.points, has_measure
    )
    shape = (len(sides[0]), len(sides[-1])) if is_product else (len(sides[0]),)
    costs, measures = numpy.frombuffer(found.costs).reshape(shape), numpy.frombuffer(found.measures)
    costs[missing[0]] = costs[..., missing[-1]] = math.inf
    if has_measure:
        measures = measures.reshape(shape)
        measures[costs == math.inf] = math.inf
    return costs, measures
