"""The questions about a table of trips."""

from collections.abc import Iterator
from typing import Any

import numpy

from pg_contraction.engine.loads import CapacityColumns, TripColumns, find_equilibrium, find_loads
from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import as_numbers, with_default
from pg_contraction.inputs.side_tables import read_columns, require_edges
from pg_contraction.outputs.batches import Batch
from pg_contraction.questions.question import Question, Vertices, number, whole_number
from pg_contraction.shared.side_columns import CAPACITY_FIELDS, TRIP_FIELDS, TRIPS


def loads(question: Question, trips: TripColumns) -> Iterator[Batch]:
    return question.named(find_loads(question, trips, question.receiver))


def equilibrium(
    question: Question, trips: TripColumns, capacities: object, gap: float, max_iterations: int
) -> Iterator[Batch]:
    limits = number(gap, "gap"), whole_number(max_iterations, "max_iterations")
    columns = _read_capacities(question, capacities)
    return question.named(find_equilibrium(question, trips, columns, *limits, question.receiver))


def read_trips(
    question: Question, trips: Any, starts: Vertices | None, ends: Vertices | None
) -> TripColumns:
    """Reads a table of trips, a matrix for the starts and the ends, or else just those."""
    if starts is None:
        if trips is None or ends is not None:
            raise InputError("Give a table of trips, or starts with perhaps ends and a matrix")
        columns = read_columns(trips, TRIP_FIELDS)
        sources, targets = (question.ids(columns[name], name) for name in ("source", "target"))
        amounts = as_numbers(TRIPS, columns["trips"], 0).data if "trips" in columns else None
        return TripColumns(sources.data, targets.data, amounts)
    sources = question.ids(starts, "starts")
    targets = sources if ends is None else question.ids(ends, "ends")
    if trips is None:
        return TripColumns(sources.data, targets.data, is_product=True)
    rows, columns_of_cells, cells = _cells_of(trips, (len(sources), len(targets)))
    return TripColumns(sources[rows].data, targets[columns_of_cells].data, cells.data)


def _cells_of(matrix: Any, shape: tuple[int, int]) -> tuple[Any, Any, Any]:
    """Returns the rows, the columns and the values of a matrix's cells that are not zero."""
    try:
        sparse = matrix.tocoo() if hasattr(matrix, "tocoo") else None  # SciPy's
        given = numpy.asarray(matrix, "float64") if sparse is None else sparse
    except (TypeError, ValueError):
        raise InputError("With starts, the trips must be a matrix of numbers", "42804") from None
    if given.shape != shape:
        raise InputError(
            f"The matrix of trips has the shape {given.shape}, but there are {shape[0]} starts"
            f" and {shape[1]} ends"
        )
    if sparse is not None:
        return sparse.row, sparse.col, sparse.data.astype("float64")
    rows, columns = given.nonzero()
    return rows, columns, given[rows, columns]


def _read_capacities(question: Question, capacities: object) -> CapacityColumns:
    """Reads capacities. An undirected graph's edge that is named backward has them that way."""
    index, columns = question.index, read_columns(capacities, CAPACITY_FIELDS)
    ids, _, turned = require_edges(columns["id"], index.names.edges, index.is_symmetric)
    forward = as_numbers(CAPACITY_FIELDS[1], columns["capacity"], 0).copy()
    back, alphas, betas = (
        with_default(field, columns[field.name]) if field.name in columns else None
        for field in CAPACITY_FIELDS[2:]
    )
    if turned and back is not None and len(back) == len(forward) == len(ids):
        back = numpy.where(numpy.isnan(back), forward, back)
        forward[turned], back[turned] = back[turned], forward[turned]
    others = (None if column is None else column.data for column in (back, alphas, betas))
    return CapacityColumns(ids.data, forward.data, *others)
