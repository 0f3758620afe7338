"""Reads the wanted columns of a map file."""

import json
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy

from pg_contraction.cli.formats.columns import (
    Attribute,
    Columns,
    FileOptions,
    Request,
    Shapes,
    column_name,
    find_fields,
    plain_names,
    require_distinct,
)
from pg_contraction.cli.formats.map_layers import Layer, read_layer
from pg_contraction.cli.formats.numbers import read_numbers
from pg_contraction.errors import warn
from pg_contraction.inputs.labels import whole_as_integers
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.inputs.shapes import USUAL_NAMES
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import ID, SOURCE, TARGET, Field
from pg_contraction.shared.notices import Notice


def read_columns(
    file: str, content: bytes, kind: str, request: Request, options: FileOptions, shape: str
) -> Columns:
    """Reads the wanted columns of one layer.

    The layer's geometry is the wanted shape, unless that names one of its attributes.
    """
    layer = read_layer(file, content, kind, options, shape)
    header = layer.attributes.column_names
    found = Columns()
    found.numbers, found.number_name = numpy.array(layer.numbers, "int64"), layer.number_name
    found.used_options = {"layer"} if kind != ".parquet" else set()
    found.used_options |= {"encoding"} if layer.has_encoding else set()
    names = plain_names(header)
    if layer.shapes is not None:  # which go before any attribute with a usual name
        names = [USUAL_NAMES[0], *(name for name in names if name not in USUAL_NAMES)]
    taken = set()
    for field in request.fields_for(names):
        if (own := _without_attribute(layer, field)) is not None:
            found[field.name] = own
        elif indices := find_fields(header, [field]):
            taken.add(indices[field])
            values = _attribute(layer, indices[field]).values
            if field.is_number and field not in (ID, SOURCE, TARGET):
                values = _parsed(field, values, options.decimal, found)
            found[field.name] = _numbers(field, values) if field.is_number else values
    if request.keeps_rest:
        require_distinct(header)
        others = (index for index in range(len(header)) if index not in taken)
        found.rest = {header[index]: _attribute(layer, index) for index in others}
    return found


def _without_attribute(layer: Layer, field: Field) -> Values:
    """Returns the layer's geometry or the numbers of its features, if the field means those.

    Else None.
    """
    header = layer.attributes.column_names
    is_attribute = column_name(field.name) in plain_names(header)
    if (
        field.type == "shape"
        and layer.shapes is not None
        and (field.is_optional or not is_attribute)
    ):
        return _own_shapes(layer, field)
    is_key = column_name(field.name) == layer.number_name.lower()
    if is_attribute or not (is_key or field == ID):
        return None
    if not is_key:
        mention_numbers_as_ids(header, "feature")
    return numpy.array(layer.numbers, "int64")


def id_like(header: list[str]) -> list[str]:
    return [name for name in header if column_name(name).endswith("id")]


def mention_numbers_as_ids(header: list[str], noun: str) -> None:
    hint = (
        f"To take a column such as {id_like(header)[0]}, name it with --id."
        if id_like(header)
        else ""
    )
    notify(
        Notice(
            f"There is no column id, so each {noun}'s number is its id", hint=hint, is_warning=False
        )
    )


def _own_shapes(layer: Layer, field: Field) -> Shapes:
    if field.name.lower() not in (*USUAL_NAMES, layer.shape_name.lower()):
        warn(f"There is no column {field.name}, so the file's own geometry is read.")
    shapes = Shapes(layer.shapes or ())
    shapes.crs = layer.crs
    return shapes


def _attribute(layer: Layer, index: int) -> Attribute:
    field, values = layer.attributes.field(index), layer.attributes.column(index).to_pylist()
    if "arrow.json" in str(field.type):
        values = list(map(_of_json, values))
    return Attribute(values, field)


def _of_json(text: str | None) -> Any:
    """Parses a value of a JSON field. GDAL leaves a plain string without its quotes."""
    with suppress(ValueError, RecursionError):
        return text and json.loads(text)
    return text


def _parsed(field: Field, values: list[Any], decimal: str | None, found: Columns) -> Values:
    """Reads numbers that are stored as text, as those of a CSV file are read."""
    if not any(isinstance(value, str) for value in values):
        return values
    found.used_options.add("decimal")
    texts = {field: ["" if value is None else str(value) for value in values]}
    return read_numbers(texts, list(range(1, len(values) + 1)), decimal, is_standard=True)[field]


def _numbers(field: Field, values: Values) -> Values:
    """Returns numbers as an array, unless there are nulls (an error) or ids of text."""
    if field.default is not None:
        values = [field.default if value is None else value for value in values]
    if not len(values):
        return numpy.empty(0, "int64" if field.type == "int8" else float)
    if isinstance(values[0], Decimal) and None not in values:
        values = [int(value) if value == int(value) else float(value) for value in values]
    if not set(map(type, values)) <= {int, float}:
        return values
    array = numpy.array(values)
    return whole_as_integers(array) if field.type == "int8" else array
