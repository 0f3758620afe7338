"""The file that --output or --plot names. An older one stays whole until the new one is."""

import os
import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pg_contraction.cli.formats import map_output
from pg_contraction.errors import InputError

GEOJSON = (".geojson", ".json")
SUFFIXES = (*map_output.SUFFIXES, *GEOJSON, ".csv")
# What belongs to an older file, and would be taken for the new one's
STALE = {".shp": (".prj", ".qix", ".sbn", ".sbx"), ".gpkg": (".gpkg-wal", ".gpkg-shm")}


def is_one_of(name: str, files: list[str]) -> bool:
    """Returns whether a name leads to an existing file among these, under whatever name."""
    return os.path.exists(name) and any(
        os.path.exists(file) and os.path.samefile(name, file) for file in files
    )


class OutputFile:
    def __init__(
        self,
        name: str,
        inputs: list[str],
        replace: bool,
        option: str = "--output",
        suffixes: Sequence[str] = SUFFIXES,
    ) -> None:
        """Checks it before the work. Only `replace` lets it take the place of other data."""
        self.path = Path(name)
        self.suffix = self.path.suffix.lower()
        if self.suffix not in suffixes:
            raise InputError(f"{option} takes a name that ends in one of {', '.join(suffixes)}")
        if not self.path.absolute().parent.is_dir():
            raise InputError(f"There is no folder {self.path.parent}")
        if replace or not self.path.exists():
            return
        hint = "Choose another name, or add --replace to replace the whole file."
        if is_one_of(name, inputs):
            raise InputError(f"{name} is also the input", hint=hint)
        if others := self._other_layers():
            raise InputError(f"{name} has other layers: {', '.join(others)}", hint=hint)

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """Gives a plain path to write to, and then moves what was written into place."""
        with TemporaryDirectory(prefix="pg-contraction-") as folder:
            yield Path(folder, f"draft{self.suffix}")
            moves = []
            for part in Path(folder).iterdir():
                target = (
                    self.path if part.suffix == self.suffix else self.path.with_suffix(part.suffix)
                )
                moves.append((shutil.move(part, f"{target}.{os.urandom(4).hex()}.part"), target))
            for suffix in STALE.get(self.suffix, ()):
                self.path.with_suffix(suffix).unlink(missing_ok=True)
            for part_name, target in moves:
                os.replace(part_name, target)

    def _other_layers(self) -> list[str]:
        uri = f"{self.path.absolute().as_uri()}?mode=ro"
        with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as package:
            rows = package.execute("SELECT table_name FROM gpkg_contents").fetchall()
            return [name for (name,) in rows if name != self.path.stem]
        return []
