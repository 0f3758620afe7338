"""Finds the column of lines, and links raw ones: the command link."""

from argparse import Namespace
from contextlib import suppress
from typing import Any

import numpy

from pg_contraction import linking
from pg_contraction.cli.session import Session
from pg_contraction.engine.linking import Rules
from pg_contraction.errors import InputError
from pg_contraction.inputs.network import new_job
from pg_contraction.inputs.shapes import USUAL_NAMES
from pg_contraction.inputs.tables import Values
from pg_contraction.rows import LinkedEdge
from pg_contraction.shared.edge_columns import Field

SQL_TYPES = {"i": "bigint", "u": "bigint", "f": "float8", "b": "boolean"}


def shape_fields(name: str | bool) -> list[Field]:
    """The named column, or for True the usual ones."""
    if isinstance(name, str):
        return [Field(name, "shape")]
    return [Field(usual, "shape", True) for usual in USUAL_NAMES]


def take_shapes(columns: dict[str, Values], name: str | bool) -> Values:
    """Takes the first that is there out of the columns."""
    for field in shape_fields(name):
        if field.name in columns:
            return columns.pop(field.name)
    raise InputError(
        f"There is no column of lines, such as {', '.join(USUAL_NAMES)}",
        "42703",
        hint="Name it with --geometry.",
    )


def link(arguments: Namespace, session: Session) -> None:
    name = arguments.geometry or True
    columns = session.read_edges([*shape_fields(name), Field("id", "text", True)], "lines", True)
    lines = take_shapes(columns, name)
    ids = _as_ids(columns.pop("id", range(1, len(lines) + 1)))
    linked = linking.Linked(
        lines,
        ids,
        Rules(arguments.tolerance, arguments.split),
        None,
        arguments.srid,
        new_job(None, 1, session.progress),
    )
    *own, line = LinkedEdge._fields
    others = dict(
        zip(
            linking.free_names(columns, LinkedEdge._fields),
            map(_as_array, columns.values()),
            strict=True,
        )
    )
    batches = (
        [*(batch[name] for name in own), *(column[rows] for column in others.values()), batch[line]]
        for batch, rows in linked.batches
    )
    types = {
        str(name): SQL_TYPES.get(column.dtype.kind, "text")
        for name, column in (others | {"line_id": ids}).items()
    }
    crs = linked.space.wkt or linked.space.srid or None
    session.write_lines([*own, *map(str, others), line], batches, crs, types)


def _as_ids(values: Values) -> Any:
    with suppress(TypeError, ValueError, OverflowError):
        ids = numpy.array([int(value) for value in values], "int64")
        if list(map(str, ids.tolist())) == list(map(str, values)):
            return ids
    return _as_array(values)


def _as_array(values: Values) -> Any:
    return values if isinstance(values, numpy.ndarray) else numpy.fromiter(values, object)
