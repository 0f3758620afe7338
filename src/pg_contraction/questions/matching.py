"""Matches the caller's GPS traces."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timezone
from numbers import Real
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.geometry import PLACE
from pg_contraction.engine.matching import Fixes, match_traces
from pg_contraction.errors import InputError
from pg_contraction.inputs import places, tables
from pg_contraction.inputs.arrays import as_array
from pg_contraction.inputs.columns import as_list, as_numbers, find, is_null, with_default
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions.question import Question, number
from pg_contraction.shared.edge_columns import null_in_row, wrong_type
from pg_contraction.shared.side_columns import ACCURACY, TIME, TRACE_ID

# As ISO 8601, PostgreSQL and GDAL write it
ISO_TIME = re.compile(
    r"(\d{4}[-/]\d\d[-/]\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(?:Z|UTC|([-+]\d\d):?(\d\d)?)?"
)


def match(question: Question, x: Any, y: Any, accuracy: float) -> Iterator[Batch]:
    question.router.require_location_index()
    fixes, traces = _read(question, x, y)
    edges = question.index.names.edges
    for rows in match_traces(question, [fixes], number(accuracy, "accuracy"), question.receiver):
        for batch in batches_of(rows):
            is_matched = batch["piece"] > 0
            pieces = batch["piece"].astype(object)
            edge_ids = edges.name(batch["edge_id"], is_matched).astype(object)
            pieces[~is_matched] = edge_ids[~is_matched] = None
            yield batch | {
                "trace_id": traces.name(batch["trace_id"]),
                "piece": pieces,
                "edge_id": edge_ids,
                "edges": batch["edges"].named(edges),
            }


def _read(question: Question, x: Any, y: Any) -> tuple[Fixes, Labels]:
    """Returns the fixes by trace and by time, and the names of the traces."""
    found = places.read_places(x, y, question.index.space, question.job)
    count, traces = len(found) // PLACE.size, Labels()
    is_table = y is None and not tables.is_matrix(x) and not isinstance(x, tuple)
    table = tables.as_table(x) if is_table else None
    ids, times, accuracies = (table and find(table, own.name) for own in (TRACE_ID, TIME, ACCURACY))
    ids = numpy.ones(count, "int64") if ids is None else as_numbers(TRACE_ID, ids, 0, traces)
    seconds = numpy.zeros(count) if times is None else _as_seconds(times)
    accuracies = (
        numpy.full(count, math.nan) if accuracies is None else with_default(ACCURACY, accuracies)
    )
    if not count == len(ids) == len(seconds) == len(accuracies):
        raise InputError("The columns of the fixes differ in length")
    order: Ids = numpy.lexsort((seconds, ids))
    columns = (
        ids[order],
        order + 1,
        numpy.frombuffer(found).reshape(-1, 3)[order],
        accuracies[order],
    )
    return Fixes(*(memoryview(column.tobytes()) for column in columns)), traces


def _as_seconds(times: Any) -> NDArray[Any]:
    """Returns numbers in the order of some times: seconds, dates and times, or ISO 8601 text."""
    values = as_array(times) if hasattr(times, "__array__") else None
    if values is None or values.ndim != 1 or values.dtype.kind not in "iufmM":
        given = as_list(TIME.name, times)
        values = numpy.array([_seconds_of(value, row) for row, value in enumerate(given, 1)], float)
    for row in numpy.flatnonzero(values != values)[:1]:
        raise null_in_row(TIME, row + 1, None, "Drop that row.")
    return values


def _seconds_of(value: Any, row: int) -> float:
    if is_null(value) or value == "":
        return math.nan
    if isinstance(value, str):
        try:
            return float(value)
        except ValueError:
            value = _parse_time(value, row)
    if isinstance(value, datetime):
        return float((value if value.tzinfo else value.replace(tzinfo=timezone.utc)).timestamp())
    if isinstance(value, Real):
        return float(value)
    raise wrong_type(TIME, f"Row {row} holds {value!r}.")


def _parse_time(text: str, row: int) -> datetime:
    """Python 3.10 reads only what it writes, so the zone and the fraction are brought to that."""
    found = ISO_TIME.fullmatch(text.strip())
    with suppress(ValueError):
        if found:
            day, clock, fraction, hours, minutes = found.groups(default="")
            zone = f"{hours}:{minutes or '00'}" if hours else ""
            return datetime.fromisoformat(f"{day.replace('/', '-')}T{clock}.{fraction:0<6.6}{zone}")
    raise wrong_type(TIME, f"Row {row} holds {text!r}.", "Write it as in 2026-05-17T14:30:00Z.")
