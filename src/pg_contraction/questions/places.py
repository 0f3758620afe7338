"""The questions that take places or give lines."""

from collections.abc import Iterator
from typing import Any

import numpy

from pg_contraction.engine.geometry import PLACE
from pg_contraction.engine.runtime import Values
from pg_contraction.inputs import places, shapes
from pg_contraction.inputs.audience import Caller
from pg_contraction.inputs.columns import as_numbers, find
from pg_contraction.inputs.tables import as_table
from pg_contraction.outputs import frames
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions.index import Index
from pg_contraction.questions.question import Question, number
from pg_contraction.results import Table
from pg_contraction.rows import Snapped
from pg_contraction.shared.side_columns import PID


def snap(index: Index, x: Any, y: Any, max_distance: float, as_frame: bool) -> Any:
    """A frame has the index of the places' own, if they have one and no pids."""
    job = index.limits.job()
    found = places.read_places(x, y, index.space, job)
    table = as_table(x) if hasattr(x, "columns") or isinstance(x, dict) else None
    own_pids = find(table, PID.name) if table else None
    pids = numpy.arange(1, len(found) // PLACE.size + 1)
    if own_pids is not None:
        pids = as_numbers(PID, own_pids, 0)
    radius, audience = number(max_distance, "max_distance"), Caller(*index.names)
    batches = list(batches_of(index.router.snap_rows(pids.data, found, radius, job, audience)))
    for batch in batches:
        batch["edge_id"] = index.names.edges.name(batch["edge_id"])
        batch["side"] = batch["side"].astype("uint32").view("U1")
    result = Table(Snapped, batches)
    if not as_frame:
        return result
    xs, ys = (numpy.concatenate([[], *(batch[axis] for batch in batches)]) for axis in "xy")
    frame = frames.of_points({name: result[name] for name in result.columns}, xs, ys, index.space)
    if own_pids is None and hasattr(x, "iloc"):
        frame.index = x.index[result["pid"] - 1]
    return frame


def route(
    index: Index, x: Any, y: Any, driving_side: str, keep_direction: bool, max_distance: float
) -> Iterator[Batch]:
    question = Question(index)
    if y is not None and (shapes.is_shape(y) or isinstance(y, tuple | str) or numpy.ndim(y) == 0):
        x, y = [x, y], None  # a start and an end, since one place would make no route
    stops = _stops(question, x, y, "stops", driving_side, max_distance)
    rows = index.router.leg_rows(stops, keep_direction, question.job, question.points)
    for batch in batches_of(rows):
        yield batch | {"edges": batch["edges"].named(index.names.edges)}


def reached_edges(
    index: Index,
    x: Any,
    y: Any,
    distance: float,
    equicost: bool,
    reverse: bool,
    max_distance: float,
) -> Iterator[Batch]:
    question = Question(index)
    roots, radius = _stops(question, x, y, "roots", "b", max_distance), number(distance, "distance")
    rows = index.router.stretch_rows(
        roots, radius, equicost, reverse, question.job, question.points
    )
    return question.named(rows)


def _stops(
    question: Question, x: Any, y: Any, argument: str, driving_side: str, max_distance: float
) -> Values:
    """Returns their ids, and gives the question the points that those name."""
    index, found = question.index, None
    x = list(x) if isinstance(x, Iterator) else x
    pairs_are_names = isinstance((index.names.nodes.names or [0])[0], tuple)
    if y is not None or places.are_places(x, pairs_are_names):
        found = places.read_places(x, y, index.space, question.job)
    own, audience = index.points.columns if index.points else None, Caller(*index.names)
    radius = number(max_distance, "max_distance")
    if columns := index.router.stops(found, own, driving_side, radius, audience):
        question.points = index.router.points(columns, question.job, audience, radius)
        if found is not None:
            return columns.ids
    return question.ids(question.as_list(x), argument).data
