"""Finds the column of lines, and links raw ones: the command link."""

from argparse import Namespace
from array import array
from contextlib import suppress
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction import linking
from pg_contraction.cli.formats.columns import LINE_CRS, Attribute, Columns, Request, find_fields
from pg_contraction.cli.formats.map_input import id_like, mention_numbers_as_ids
from pg_contraction.cli.session import Session
from pg_contraction.engine.linking import Rules
from pg_contraction.errors import InputError
from pg_contraction.inputs.network import new_job
from pg_contraction.inputs.shapes import USUAL_NAMES
from pg_contraction.inputs.tables import Values
from pg_contraction.rows import LinkedEdge
from pg_contraction.shared.edge_columns import ID, Field


def shape_fields(name: str | bool) -> list[Field]:
    """Returns the named column, or for True the usual ones."""
    if isinstance(name, str):
        return [Field(name, "shape")]
    return [Field(usual, "shape", is_optional=True) for usual in USUAL_NAMES]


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
    own_id = Field(arguments.id or ID.name, "text", not arguments.id)
    levels = [Field(arguments.level, "text")] if arguments.level else []
    # A query's other columns do not pass through.
    fields = [own_id, *levels] if arguments.lines_sql is not None else []
    columns = session.read_edges(Request([*shape_fields(name), *fields], keeps_rest=True), "lines")
    lines = take_shapes(columns, name)
    header = list(columns.rest)
    level = columns.get(arguments.level)
    for index in find_fields(header, levels if level is None else []).values():
        level = columns.rest[header[index]].values
    ids = _take_ids(columns, own_id, len(lines))
    rules = Rules(arguments.tolerance, arguments.split, arguments.crossings, arguments.z_tolerance)
    job = new_job(None, 1, session.progress)
    linked = linking.Linked(lines, as_objects(ids), rules, level, arguments.srid, job)
    *own, line = LinkedEdge._fields
    names = map(str, linking.free_names(columns.rest, LinkedEdge._fields))
    others = dict(zip(names, columns.rest.values(), strict=True))
    values = list(map(as_objects, others.values()))
    batches = [
        [*(batch[name] for name in own), *(column[rows] for column in values), batch[line]]
        for batch, rows in linked.batches
    ]
    if linked.space.wkt and session.writes_csv:
        others[LINE_CRS.name] = Attribute([linked.space.wkt])
        for batch in batches:
            batch.insert(-1, numpy.full(len(batch[0]), None))
        for batch in batches[:1]:
            batch[-2][0] = linked.space.wkt
    session.write_lines([*own, *others, line], batches, linked.space, others | {"line_id": ids})


def _take_ids(columns: Columns, field: Field, count: int) -> Attribute:
    """Takes the lines' ids out of the columns, or else numbers the lines."""
    header = list(columns.rest)
    if field.name in columns:
        return as_id_column(Attribute(columns[field.name]))
    is_key = field.name.lower() == columns.number_name.lower()
    for index in find_fields(
        header, [field._replace(is_optional=field.is_optional or is_key)]
    ).values():
        return as_id_column(columns.rest.pop(header[index]))
    if columns.numbers is None:
        if id_like(header):
            mention_numbers_as_ids(header, "row")
        return Attribute(list(range(1, count + 1)))
    if not is_key:
        mention_numbers_as_ids(header, "feature")
    return Attribute(columns.numbers.tolist())


def as_id_column(ids: Attribute) -> Attribute:
    """Returns ids as integers, if that loses nothing: text such as 007 stays."""
    with suppress(TypeError, ValueError, OverflowError):
        numbers = array("q", map(int, ids.values)).tolist()
        if all(
            str(number) == str(value).removesuffix(".0" * isinstance(value, float))
            for number, value in zip(numbers, ids.values, strict=True)
        ):
            return Attribute(numbers)
    return ids


def as_objects(attribute: Attribute) -> NDArray[Any]:
    return numpy.fromiter(attribute.values, object, len(attribute.values))
