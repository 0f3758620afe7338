"""Writes rows that have lines as a GeoPackage, a shapefile, FlatGeobuf or GeoParquet."""

import json
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from pg_contraction.cli.formats.columns import Attribute
from pg_contraction.cli.formats.csv_output import as_json
from pg_contraction.cli.formats.line_output import as_wkb, has_z, is_multi
from pg_contraction.cli.formats.map_layers import require_package
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.crs import Space, as_crs
from pg_contraction.linking import free_names

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".fgb": "FlatGeobuf"}
SUFFIXES = (*DRIVERS, ".parquet")


def write(
    path: Path,
    layer: str,
    names: Sequence[str],
    batches: Iterable[list[Any]],
    space: Space,
    attributes: dict[str, Attribute],
) -> None:
    """Writes a map file in the format that its suffix names.

    The last column has the lines. `path` is a plain one, in a folder of its own.
    """
    pyarrow = require_package("pyarrow")
    *columns, line_batches = list(zip(*batches, strict=True)) or [()] * len(names)
    lines = list(chain.from_iterable(line_batches))
    own_names = _distinct(names[:-1]) if path.suffix in DRIVERS else names[:-1]
    typed = [
        _as_arrow(own, parts, attributes.get(name))
        for name, own, parts in zip(names, own_names, columns, strict=False)
    ]
    table = pyarrow.table(
        [array for _, array in typed], schema=pyarrow.schema(field for field, _ in typed)
    )
    first = next(filter(None, lines), None)
    kind = "LineString Z" if first and has_z(first) else "LineString"
    kind = "MultiLineString" if first and is_multi(first) else kind
    taken = [name.lower() for name in own_names]
    shape, key = map(
        str, free_names(["geom" if path.suffix in DRIVERS else "geometry", "fid"], taken)
    )
    table = table.append_column(shape, pyarrow.array(map(as_wkb, lines), pyarrow.binary()))
    crs = as_crs(space.wkt or space.srid) if space.is_known else None
    if path.suffix == ".parquet":
        _write_parquet(table, path, shape, kind, crs)
    else:
        _write_by_gdal(table, path, layer, shape, key, kind, crs)


def _distinct(names: Sequence[str]) -> list[str]:
    """Returns names that differ in more than their case, which these formats ignore."""
    found: list[str] = []
    for name in names:
        own = name
        while own.lower() in map(str.lower, found):
            own = f"line_{own}"
        if own != name:
            warn(f"The column {name} is written as {own}, since this format ignores case.")
        found.append(own)
    return found


def _as_arrow(name: str, parts: Sequence[Any], attribute: Attribute | None) -> tuple[Any, Any]:
    """Returns the field and the values of a column."""
    import pyarrow

    values = list(chain.from_iterable(part.tolist() for part in parts))
    field = attribute and attribute.field
    if field is not None and "arrow.json" in str(field.type):
        texts = [value if isinstance(value, str | None) else as_json(value) for value in values]
        return field.with_name(name), pyarrow.array(texts, pyarrow.string()).cast(field.type)
    if field is not None:
        return field.with_name(name).with_nullable(nullable=True), pyarrow.array(values, field.type)
    try:
        array = pyarrow.array(values)
    except (pyarrow.ArrowException, OverflowError):  # names of vertices, from Python
        array = pyarrow.array(map(str, values))
    if array.null_count == len(array):
        array = array.cast(pyarrow.string() if attribute else pyarrow.float64())
    return pyarrow.field(name, array.type), array


def _write_parquet(table: Any, path: Path, shape: str, kind: str, crs: Any) -> None:
    import pyarrow.parquet

    column = {"encoding": "WKB", "geometry_types": [kind], "crs": crs and crs.to_json_dict()}
    described = {"version": "1.0.0", "primary_column": shape, "columns": {shape: column}}
    pyarrow.parquet.write_table(table.replace_schema_metadata({"geo": json.dumps(described)}), path)


def _write_by_gdal(
    table: Any, path: Path, layer: str, shape: str, key: str, kind: str, crs: Any
) -> None:
    pyogrio = require_package("pyogrio")
    options = {
        ".gpkg": {"FID": key, "GEOMETRY_NAME": shape},
        ".fgb": {"SPATIAL_INDEX": "NO"},  # which would reorder the rows
        ".shp": {"ENCODING": "UTF-8"},
    }
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            pyogrio.write_arrow(
                table,
                path,
                layer,
                DRIVERS[path.suffix],
                shape,
                kind,
                crs and crs.to_wkt(),
                layer_options=options[path.suffix],
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise InputError(f"The file cannot be written: {error}") from None
