"""The questions whose answers are arrays of costs and of measures."""

import math
from typing import Any, Literal

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.routing import find_totals
from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import Ids
from pg_contraction.questions.index import Index
from pg_contraction.questions.question import PointOptions, Question, Vertices

Floats = NDArray[numpy.float64]


class TotalOptions(PointOptions, total=False):
    """The keywords of the questions that give arrays.

    `unknown` says whether a vertex that is not in the graph is an error, or gives inf.
    """

    unknown: Literal["error", "inf"]


def totals(
    index: Index,
    starts: Vertices,
    ends: Vertices | None,
    options: TotalOptions,
    *,
    is_product: bool,
    has_measure: bool = False,
) -> tuple[Floats, Floats]:
    """Returns the costs and the measures, for pairs or for each start with each end."""
    point_options: Any = dict(options)
    unknown = point_options.pop("unknown", "error")
    question = Question(index, **point_options)
    if unknown not in ("error", "inf"):
        raise InputError(f"Invalid value for unknown: {unknown!r}", hint='Use "error" or "inf".')
    # Without ends, the starts are both the first side and the last.
    sides = [question.ids(starts, "starts")]
    if ends is not None:
        sides.append(question.ids(ends, "ends"))
    found = find_totals(
        question, sides[0].data, sides[-1].data, is_product=is_product, has_measure=has_measure
    )
    shape = (len(sides[0]), len(sides[-1])) if is_product else (len(sides[0]),)
    costs, measures = numpy.frombuffer(found.costs).reshape(shape), numpy.frombuffer(found.measures)
    # An unknown id has no route, except to itself. So the other pairs need no second look-up.
    suspects = None if is_product else numpy.flatnonzero((costs == 0) | (costs == math.inf))
    missing = [_unknown(question, ids, suspects) for ids in sides]
    for ids, indices in zip(sides, missing, strict=True):
        if len(indices) and unknown == "error":
            name = question.unknown_names.get(number := int(ids[indices[0]]), number)
            raise InputError(
                f"Vertex {name!r} is not in the graph", hint='Pass unknown="inf" to allow it.'
            )
    costs[missing[0]] = costs[..., missing[-1]] = math.inf
    if has_measure:
        measures = measures.reshape(shape)
        measures[costs == math.inf] = math.inf
    return costs, measures


def _unknown(question: Question, ids: Ids, suspects: Ids | None) -> Ids:
    """Returns the indices of the ids that name nothing, among all or among the suspects."""
    indices = numpy.arange(len(ids)) if suspects is None else suspects
    return indices[question.unknown(ids[indices].data)]
