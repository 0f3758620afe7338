"""Reads GeoPackage, shapefiles, GeoJSON and FlatGeobuf, through pyogrio."""

import os
import re
from collections.abc import Sequence
from typing import Any

from pg_contraction.cli.csv_input import find_fields, plain_names, with_the_rest
from pg_contraction.errors import InputError, missing_package
from pg_contraction.inputs.tables import Values
from pg_contraction.shared.edge_columns import Field

SHAPEFILE = b"\0\0\x27\x0a"
SIGNATURES = re.compile(rb"SQLite format 3|fgb\x03|\0\0\x27\x0a|(\xef\xbb\xbf)?\s*\{\s*\"")
LONGEST_SHAPEFILE_NAME = 10


class Shapes(list[Any]):
    """A column that knows its CRS, as a GeoSeries does."""

    crs: object = None


def is_spatial(content: bytes) -> bool:
    return bool(SIGNATURES.match(content)) or (
        content[:2] == b"PK" and _is_zipped_shapefile(content)
    )


def _is_zipped_shapefile(content: bytes) -> bool:
    return b".shp" in content[-100_000:].lower()  # where an archive lists its files


def read_columns(
    file: str, content: bytes, wanted: Sequence[Field], layer: str | None, keeps_rest: bool
) -> dict[str, Values]:
    """The geometry is the first wanted shape, and a feature's number stands in for an id."""
    meta, numbers, shapes, columns = _read(content if file == "-" else os.path.abspath(file), layer)
    given = [str(name) for name in meta["fields"]]
    names = plain_names(given)
    if content.startswith((SHAPEFILE, b"PK")):
        cut = {field.name[:LONGEST_SHAPEFILE_NAME]: field.name for field in wanted}
        names = [cut.get(name, name) for name in names]
    plain = [field for field in wanted if field.type != "shape"]
    if "id" not in names and any(field.name == "id" for field in plain):
        given, names, columns = [*given, "id"], [*names, "id"], [*columns, numbers]
    places = find_fields(names, plain)
    places = with_the_rest(places, given) if keeps_rest else places
    found = {field.name: columns[place] for field, place in places.items()}
    for field in [field for field in wanted if field.type == "shape"][:1]:
        if shapes is None:
            raise InputError(f"{file} has no geometry")
        found[field.name] = Shapes(shapes)
        found[field.name].crs = meta["crs"]
    return found


def _read(source: str | bytes, layer: str | None) -> Any:
    try:
        import pyogrio
        import pyogrio.raw
    except ImportError:
        raise missing_package("pyogrio", "A file of this kind") from None
    try:
        layers = [name for name, _ in pyogrio.list_layers(source)]
        if (len(layers) > 1 and layer is None) or layer not in (None, *layers):
            raise InputError(
                f"The file has the layers {', '.join(layers)}", hint="Name one with --layer."
            )
        return pyogrio.raw.read(source, layer, return_fids=True, datetime_as_string=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError) as error:
        raise InputError(f"The file cannot be read: {error}") from None
