"""Reads one layer of a map file as an Arrow table: GeoParquet itself, and the others by GDAL."""

import json
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from pg_contraction.cli.formats.columns import FileOptions
from pg_contraction.cli.formats.csv_input import decode
from pg_contraction.cli.formats.map_source import staged
from pg_contraction.errors import InputError, missing_package, warn
from pg_contraction.inputs.notice_receiver import notify
from pg_contraction.shared.notices import Notice, counted


class Layer(NamedTuple):
    attributes: Any  # an Arrow table
    shapes: list[bytes | None] | None
    shape_name: str
    crs: object
    numbers: list[int]  # of the features
    number_name: str
    has_encoding: bool = False


def read_layer(file: str, content: bytes, kind: str, options: FileOptions, shape: str) -> Layer:
    """Reads the chosen layer of a map file.

    `shape` is Point or Line, for the choice among layers that no option names.
    """
    pyarrow = require_package("pyarrow")
    try:
        if kind == ".parquet":
            return _of_parquet(content)
        if kind == ".geojson":
            content = decode(content, options.encoding, keeps_text=True).encode()
        with staged(file, content, kind) as paths, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Measured")  # M is always dropped
            return _through_gdal(paths, options, shape)
    except UnicodeError as error:
        hint = "Name its encoding with --encoding."
        raise InputError(f"The file's text cannot be read: {error}", hint=hint) from None
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"The file cannot be read: {error}") from None


def _of_parquet(content: bytes) -> Layer:
    import pyarrow.parquet

    table = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content)).read()
    numbers = list(range(1, len(table) + 1))
    if b"geo" not in (table.schema.metadata or {}):
        return Layer(table, None, "", None, numbers, "")
    try:
        described = json.loads(table.schema.metadata[b"geo"])
        name = described["primary_column"]
        encoding, crs = described["columns"][name]["encoding"], "OGC:CRS84"
        crs, shapes = described["columns"][name].get("crs", crs), table[name]
    except (ValueError, KeyError, TypeError):
        raise InputError("The GeoParquet file does not say which column has its geometry") from None
    if encoding != "WKB":
        raise InputError(f"The geometry is encoded as {encoding!r:.50}", hint="Save it as WKB.")
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return Layer(table.drop_columns(name), shapes.to_pylist(), name, crs, numbers, "")


def require_package(name: str) -> Any:
    """Imports a package that only map files need."""
    try:
        return import_module(name)
    except ImportError:
        raise missing_package(name, "A file of this kind") from None


def _through_gdal(paths: dict[str, Path], options: FileOptions, shape: str) -> Layer:
    pyogrio = require_package("pyogrio")
    try:
        path, layer = _chosen_layer(paths, options.layer, shape)
        info = pyogrio.read_info(path, layer, encoding=_encoding(path, options))
        # Without these, GDAL rewrites text that looks like a time, and rounds wide integers.
        exact = {"GeoJSON": {"DATE_AS_STRING": "YES"}, "ESRI Shapefile": {"ADJUST_TYPE": "YES"}}
        meta, table = pyogrio.read_arrow(
            path,
            layer,
            _encoding(path, options),
            return_fids=True,
            datetime_as_string=True,
            **exact.get(info["driver"], {}),
        )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        message = str(error)
        for name, staged_path in paths.items():
            message = message.replace(str(staged_path.with_suffix("")), name)
        raise InputError(f"The file cannot be read: {message}") from None
    numbers, table = table.column(0).to_pylist(), table.remove_column(0)
    shapes, count = None, info["features"]
    if meta["geometry_type"] is not None:
        shapes, table = table.columns[-1].to_pylist(), table.remove_column(table.num_columns - 1)
    _require_unicode(table)
    crs, number_name = meta["crs"], meta["fid_column"]
    if info["driver"].startswith("GeoJSON"):
        outline = _outline(path.read_bytes())
        count = max(count, len(outline["features"]))
        if ("crs" in outline and outline["crs"] is None) or ("crs" not in outline and options.srid):
            crs = None
        number_name = "id" if outline["features"] == numbers else number_name
    if count > len(numbers):
        warn(f"GDAL skipped {counted(count - len(numbers), 'feature')} as deleted or not valid.")
    crs = None if crs and "Undefined" in crs[:30] else crs
    has_encoding = path.suffix in (".shp", ".geojson")
    return Layer(table, shapes, meta["geometry_name"], crs, numbers, number_name, has_encoding)


def _encoding(path: Path, options: FileOptions) -> str | None:
    """Returns the encoding that GDAL is to be told, which only a shapefile needs."""
    if path.suffix != ".shp" or options.encoding is None:
        return None
    decode(b" " * 4, options.encoding, keeps_text=False)  # for one that does not exist
    return options.encoding


def _require_unicode(table: Any) -> None:
    """Raises if a table's text is not UTF-8, since GDAL hands on whatever bytes a file has."""
    import pyarrow

    try:
        table.validate(full=True)
    except pyarrow.ArrowInvalid as error:
        raise UnicodeError(error) from None


def _chosen_layer(paths: dict[str, Path], wanted: str | None, shape: str) -> tuple[Path, str]:
    import pyogrio

    layers = {
        (name if path.suffix != ".gpkg" else layer): (path, layer, kind or "")
        for name, path in paths.items()
        for layer, kind in pyogrio.list_layers(path)
    }
    fitting = [name for name, (*_, kind) in layers.items() if shape in kind or kind == "Unknown"]
    own_names = {layer: name for name, (_, layer, _) in layers.items()}
    name = wanted if wanted in layers or wanted is None else own_names.get(wanted)
    if wanted is None and len(layers) == 1:
        (name,) = layers
    elif wanted is None and shape and len(fitting) == 1:
        (name,) = fitting
        notify(
            Notice(
                f"Of the file's layers, {name} is read, since no other has {shape.lower()}s",
                is_warning=False,
            )
        )
    if name is None:
        raise InputError(
            f"The file has the layers {', '.join(layers)}", hint="Name one with --layer."
        )
    return layers[name][:2]


def _outline(content: bytes) -> dict[str, Any]:
    """Returns geoJSON's outermost object, with just an id for each feature.

    GDAL counts only valid ones.
    """

    def id_of(member: dict[str, Any]) -> Any:
        return member if "features" in member else member.get("id", "")

    with suppress(ValueError, RecursionError):
        whole = json.loads(content, object_hook=id_of)
        is_collection = isinstance(whole, dict) and isinstance(whole["features"], list)
        return whole if is_collection else {"features": [whole]}
    lines = [line.strip(b"\x1e \t\r") for line in content.split(b"\n")]
    is_sequence = lines[0].endswith(b"}")  # with a feature on each line
    return {"features": ["" for line in lines if line and is_sequence]}
