"""The questions that take places or give lines."""

from collections.abc import Iterator, Sized
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.alternatives import AlternativeRows
from pg_contraction.engine.flaws import explain_missing_route
from pg_contraction.engine.geometry import PLACE
from pg_contraction.engine.routing import LegRows, StretchRows
from pg_contraction.engine.runtime import Values
from pg_contraction.inputs import places, shapes
from pg_contraction.inputs.columns import as_numbers, find
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.inputs.side_tables import require_edges
from pg_contraction.inputs.tables import as_table
from pg_contraction.outputs import frames
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions import tuples
from pg_contraction.questions.index import Index
from pg_contraction.questions.question import Question, number, whole_number
from pg_contraction.results import Table
from pg_contraction.rows import Snapped
from pg_contraction.shared.side_columns import PID


def snap(index: Index, x: Any, y: Any, max_distance: float, as_frame: bool) -> Any:
    """Snaps places, as `Hierarchy.snap` does.

    A frame has the index of the places' own, if they have one and no pids.
    """
    job, radius = index.limits.job(), number(max_distance, "max_distance")
    if tuples.are_two_places(index, x, y, radius, usually=False):
        x, y = [x, y], None
    found = places.read_places(x, y, index.space, job)
    table = as_table(x) if hasattr(x, "columns") or isinstance(x, dict) else None
    own_pids = find(table, PID.name) if table else None
    pids = numpy.arange(1, len(found) // PLACE.size + 1)
    if own_pids is not None:
        pids = as_numbers(PID, own_pids, 0)
    receiver = PythonReceiver(*index.names)
    batches = list(
        batches_of(
            index.router.require_location_index().snap_rows(pids.data, found, radius, job, receiver)
        )
    )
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
    stops = _route_stops(question, x, y, driving_side, max_distance)
    return _routes(question, LegRows(question, stops, keep_direction=keep_direction))


def alternatives(
    index: Index,
    start: Any,
    end: Any,
    limits: tuple[int, float, float],
    driving_side: str,
    max_distance: float,
) -> Iterator[Batch]:
    """`limits` are k, max_stretch and max_overlap."""
    question, (k, max_stretch, max_overlap) = Question(index), limits
    stops = _route_stops(question, [start, end], None, driving_side, max_distance)
    shares = number(max_stretch, "max_stretch"), number(max_overlap, "max_overlap")
    return _routes(question, AlternativeRows(question, stops, whole_number(k, "k"), *shares))


def _route_stops(
    question: Question, x: Any, y: Any, driving_side: str, max_distance: float
) -> Values:
    radius = number(max_distance, "max_distance")
    if y is not None and _are_start_and_end(question.index, x, y, radius):
        x, y = [x, y], None
    return _stops(question, x, y, "stops", driving_side, radius)


def _routes(question: Question, rows: LegRows | AlternativeRows) -> Iterator[Batch]:
    index = question.index
    for batch in batches_of(rows):
        yield batch | {"edges": batch["edges"].named(index.names.edges)}
    if not index.has_explained.is_set() and (missing := rows.missing_route()):
        index.has_explained.set()
        explain_missing_route(question, *missing, PythonReceiver(*index.names))


def _are_start_and_end(index: Index, x: Any, y: Any, max_distance: float) -> bool:
    """Returns whether x and y are a start and an end.

    Two single values are, since one place would make no route.
    """
    if not isinstance(y, tuple):
        return bool(shapes.is_shape(y) or isinstance(y, str) or numpy.ndim(y) == 0)
    if shapes.is_shape(x) or not isinstance(x, Sized) or isinstance(x, str):
        return True
    names = index.names.nodes.names
    if names and isinstance(names[0], tuple) and len(names[0]) == len(y):
        return True
    if len(x) != len(y):  # one of two places may have a Z
        return {len(x), len(y)} == {2, 3}
    return tuples.are_two_places(index, x, y, max_distance, usually=True)


def reached_edges(
    index: Index,
    x: Any,
    y: Any,
    distance: float,
    equicost: bool,
    reverse: bool,
    max_distance: float,
) -> Iterator[Batch]:
    question, max_distance = Question(index), number(max_distance, "max_distance")
    if tuples.are_two_places(index, x, y, max_distance, usually=False):
        x, y = [x, y], None
    elif y is None and tuples.is_one_place(index, x, max_distance):
        x = [x]
    roots, radius = _stops(question, x, y, "roots", "b", max_distance), number(distance, "distance")
    rows = StretchRows(question, roots, radius, equicost=equicost, reverse=reverse)
    return question.named(rows)


def lines_of(index: Index, edges: Any) -> NDArray[Any]:
    ids = require_edges(edges, index.names.edges, index.is_symmetric).ids
    lines = index.router.require_location_index().lines_of(ids.data, index.limits.job())
    return numpy.fromiter(lines, object)


def _stops(
    question: Question, x: Any, y: Any, argument: str, driving_side: str, max_distance: float
) -> Values:
    """Returns their ids, and gives the question the points that those name."""
    index, found = question.index, None
    x = list(x) if isinstance(x, Iterator) else x
    if y is not None or places.are_places(x, index.names.has_tuple_nodes):
        found = places.read_places(x, y, index.space, question.job)
    own, receiver = index.points.columns if index.points else None, PythonReceiver(*index.names)
    ids = question.resolve_stops(found, own, driving_side, max_distance, receiver)
    return question.ids(question.as_list(x), argument).data if ids is None else ids
