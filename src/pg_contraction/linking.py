"""Edges from raw lines, from Python."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.engine import linking as engine
from pg_contraction.engine.runtime import Job, Progress
from pg_contraction.errors import InputError
from pg_contraction.inputs import shapes
from pg_contraction.inputs.columns import as_list, find, is_null
from pg_contraction.inputs.crs import Space, space_of
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import new_job
from pg_contraction.inputs.notice_receiver import PythonReceiver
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
    crossings: bool = False,
    level: Any = None,
    z_tolerance: float = math.inf,
    *,
    geometry: Hashable | None = None,
    crs: object = None,
    frame: bool = True,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Any:
    """Makes edges of a table or a list of lines, as `pgr_linkedEdges` does.

    It gives a GeoDataFrame with the table's other columns too, or with `frame=False` a `Table`.
    `line_id` is the column `id`, or else the index, or else the row's number from 0. `level` is the
    name of a column, or a list with a value for each line.
    """
    table, column = None if isinstance(lines, tuple) else as_table(lines), lines
    if table is not None:
        geometry = shapes.column_name(lines, table) if geometry is None else geometry
        column = find(
            table,
            "geometry" if geometry is None else geometry,
            is_optional=False,
            wanted="geometry",
        )
    elif geometry is not None:
        raise InputError("geometry names a column, but the lines are no table")
    given = as_list("of lines", column)
    ids = find(table, "id") if table else None
    if ids is None:
        ids = lines.index if hasattr(lines, "iloc") else range(len(given))
    names = _as_column(as_list("id", ids))
    if isinstance(level, str):
        if table is None and level:
            raise InputError("level names a column, but the lines are no table")
        level = find(table, level, is_optional=False, wanted=level) if table and level else None
    rules = engine.Rules(
        number(tolerance, "tolerance"), split, crossings, number(z_tolerance, "z_tolerance")
    )
    job = new_job(max_memory, 1, progress)
    linked = Linked(column if hasattr(column, "crs") else given, names, rules, level, crs, job)
    result = Table(LinkedEdge, [batch for batch, _ in linked.batches])
    if not frame:
        return result
    edges = frames.of_lines(result, linked.space)
    if table is not None:
        others = [name for name in table.names if name != geometry and str(name).lower() != "id"]
        rows = numpy.concatenate([numpy.empty(0, int), *(rows for _, rows in linked.batches)])
        for name, own in zip(free_names(others, edges.columns), others, strict=True):
            edges.insert(
                len(edges.columns) - 1, name, frames.as_pandas(own, table.column(own)).take(rows)
            )
    return edges


class Linked:
    """Links lines.

    `batches` has the edges, and beside each batch the indices of its lines among the given.
    """

    def __init__(
        self, lines: Any, ids: NDArray[Any], rules: engine.Rules, level: Any, crs: object, job: Job
    ) -> None:
        rules.check()
        given, levels = as_list("of lines", lines), None
        if level is not None:
            levels = Labels([]).add(list(map(_comparable, as_list("level", level)))).data
        if len(ids) != len(given):
            raise InputError("The columns of the lines differ in length")
        space = shapes.agreed(space_of(crs), space_of(getattr(lines, "crs", None)))
        found = shapes.read_lines(
            given,
            space,
            lambda row: f"line {ids[row]}",
            job,
            are_edges=False,
            keeps_z=rules.keeps_z,
        )
        self.space = Space(found.srid, found.is_geographic, space.wkt if not found.srid else None)
        indices, receiver = numpy.arange(len(given)), PythonReceiver(Labels(), Labels())
        rows = engine.link(found, indices.data, rules, levels, receiver)
        self.batches = [
            (batch | {"line_id": ids[batch["line_id"]]}, batch["line_id"])
            for batch in batches_of(rows)
        ]


def free_names(names: Iterable[Hashable], taken: Iterable[Hashable]) -> list[Hashable]:
    """Returns names that are not taken. One that is taken gets line_ in front, as the id has."""
    found, used = [], set(taken)
    for name in names:
        while name in used:
            name = f"line_{name}"
        found.append(name)
        used.add(name)
    return found


def _as_column(values: list[Any]) -> NDArray[Any]:
    with suppress(OverflowError):
        if all(type(value) is int for value in values):
            return numpy.array(values, "int64")
    return numpy.fromiter(values, object)


def _comparable(level: Any) -> Hashable:
    """Returns a level in a form that can be hashed. All nulls are one level."""
    if is_null(level):
        return None
    return level if isinstance(level, Hashable) else repr(level)
