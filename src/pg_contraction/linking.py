"""Edges from raw lines, from Python."""

from collections.abc import Hashable
from typing import Any

import numpy

from pg_contraction.engine import geometry as engine
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError
from pg_contraction.inputs import shapes
from pg_contraction.inputs.audience import Caller
from pg_contraction.inputs.columns import as_list, find
from pg_contraction.inputs.crs import Space, space_of
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import new_job
from pg_contraction.inputs.tables import as_table
from pg_contraction.outputs import frames
from pg_contraction.outputs.batches import batches_of
from pg_contraction.questions.question import number
from pg_contraction.results import Table
from pg_contraction.rows import LinkedEdge


def link(
    lines: Any,
    tolerance: float = 0,
    split: bool = False,
    *,
    geometry: Hashable | None = None,
    crs: object = None,
    frame: bool = True,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Any:
    """Makes edges of a table or a list of lines, as `pgr_linkedEdges` does.

    It gives a GeoDataFrame with the table's other columns too, or with `frame=False` a `Table`.
    `line_id` is the column `id`, or else the index, or else the place from 0.
    """
    table, column = None if isinstance(lines, tuple) else as_table(lines), lines
    if table is not None:
        geometry = shapes.column_name(lines, table) if geometry is None else geometry
        column = find(table, "geometry" if geometry is None else geometry, False, "geometry")
    elif geometry is not None:
        raise InputError("geometry names a column, but the lines are no table")
    given = as_list("of lines", column)
    ids = find(table, "id") if table else None
    if ids is None:
        ids = lines.index if hasattr(lines, "iloc") else range(len(given))
    names = _as_column(as_list("id", ids))
    if len(names) != len(given):
        raise InputError("The columns of the lines differ in length")
    space = shapes.agreed(space_of(crs), space_of(getattr(column, "crs", None)))
    job = new_job(max_memory, 1, progress)
    found = shapes.read_lines(given, space, lambda row: f"line {names[row]}", False, job)
    places, audience = numpy.arange(len(given)), Caller(Labels(), Labels())
    rows = engine.link(found, places.data, number(tolerance, "tolerance"), split, audience)
    batches = list(batches_of(rows))
    result = Table(LinkedEdge, [batch | {"line_id": names[batch["line_id"]]} for batch in batches])
    if not frame:
        return result
    edges = frames.of_lines(result, Space(found.srid, found.is_geographic, space.wkt))
    if table is not None:
        others = [name for name in table.names if name != geometry and str(name).lower() != "id"]
        places = Table(LinkedEdge, batches)["line_id"]
        _add_columns(edges, {name: table.column(name) for name in others}, places)
    return edges


def _as_column(values: list[Any]) -> Any:
    are_plain = all(type(value) is int for value in values)
    return (
        numpy.array(values or numpy.empty(0, int)) if are_plain else numpy.fromiter(values, object)
    )


def _add_columns(edges: Any, columns: dict[Hashable, Any], places: Any) -> None:
    """In front of the geometry. One whose name is taken gets line_ before it, as the id has."""
    import pandas

    for name, values in columns.items():
        while name in edges.columns:
            name = f"line_{name}"
        own = values if hasattr(values, "array") else pandas.Series(as_list(name, values))
        edges.insert(len(edges.columns) - 1, name, own.array.take(places))
