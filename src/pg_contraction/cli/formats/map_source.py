"""Tells a map file by its content, and puts it where GDAL can open it."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from pg_contraction.errors import InputError

SIGNATURES = {
    ".gpkg": rb"SQLite format 3",
    ".fgb": rb"fgb\x03",
    ".shp": rb"\0\0\x27\x0a",
    ".parquet": rb"PAR1\x15",
    ".geojson": rb'(\xef\xbb\xbf)?[\s\x1e]*\{\s*"|(\xff\xfe|\xfe\xff)[\s\0]*\{[\s\0]*"',
}
ZIP = b"PK\x03\x04"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def kind_of(content: bytes) -> str | None:
    """Returns the usual suffix of a map file with that content, which may be .zip."""
    if content.startswith(ZIP):
        # An archive lists its files at its end.
        return ".zip" if re.search(rb"(?i)\.(shp|gpkg|fgb|geojson)", content[-1_000_000:]) else None
    return next((kind for kind, start in SIGNATURES.items() if re.match(start, content)), None)


@contextmanager
def staged(file: str, content: bytes, kind: str) -> Iterator[dict[str, Path]]:
    """Gives the paths of the map files by their names. Only an archive has several.

    They get plain paths in a temporary folder, since pyogrio takes ! and ; for parts of a URL.
    """
    with TemporaryDirectory(prefix="pg-contraction-") as name:
        folder, given = Path(name), Path(file).absolute()
        if kind == ".zip":
            yield _unpacked(content, folder)
            return
        stem = re.sub(r"(?a)[^\w-]", "_", given.stem)
        path = folder / f"{stem}{kind}"
        if kind == ".shp":
            if not given.is_file() or given.suffix.lower() != ".shp":
                raise InputError("A shapefile has several parts", hint="Name its .shp, or zip it.")
            for part in SHAPEFILE_PARTS:
                for other in given.with_suffix(part), given.with_suffix(part.upper()):
                    if other.exists() and not path.with_suffix(part).exists():
                        path.with_suffix(part).symlink_to(other)
        elif kind == ".gpkg" and Path(f"{given}-wal").exists():
            path.symlink_to(given)  # while QGIS has it open, its last changes lie beside it
        else:
            path.write_bytes(content)
        yield {given.stem: path}


def _unpacked(content: bytes, folder: Path) -> dict[str, Path]:
    found: dict[str, Path] = {}
    numbers: dict[str, int] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                inner, suffix = Path(member), Path(member).suffix.lower()
                is_wanted = suffix in (*SHAPEFILE_PARTS, ".gpkg", ".fgb", ".geojson")
                if is_wanted and not inner.name.startswith("._"):  # which macOS adds
                    name = str(inner.with_suffix(""))
                    path = folder / f"map{numbers.setdefault(name, len(numbers))}{suffix}"
                    path.write_bytes(archive.read(member))
                    if suffix in SIGNATURES:
                        found[name if inner.stem in found else inner.stem] = path
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"The zip file cannot be read: {error}") from None
    if not found:
        raise InputError("The zip file holds no map file")
    return found
