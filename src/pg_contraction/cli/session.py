"""Where a command's tables come from and go to: files and pipes, or a database."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from typing import Any

import numpy

from pg_contraction.cli.formats import csv_input, gpx_input, map_input, map_output, map_source
from pg_contraction.cli.formats.columns import (
    LINE_CRS,
    Attribute,
    Columns,
    FileOptions,
    Request,
    Shapes,
)
from pg_contraction.cli.formats.csv_output import as_csv, escaped, quoted
from pg_contraction.cli.formats.geojson_output import as_geojson
from pg_contraction.cli.formats.line_output import as_ewkt
from pg_contraction.cli.formats.output_file import GEOJSON, OutputFile
from pg_contraction.cli.progress import progress_bar
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.crs import Space
from pg_contraction.results import RowIterator, Table

# The geometry that a layer for each role is expected to have
ROLES = {"edges": "Line", "lines": "Line"}
ROLES |= dict.fromkeys(("restrictions", "pairs", "costs_from", "trips", "capacities"), "")
ROLES |= dict.fromkeys(("vertices", "ends", "points", "fixes"), "Point")
# Why an option may have had no effect
IDLE = dict.fromkeys(("encoding", "delimiter", "decimal"), "no CSV file is read")
IDLE |= {"layer": "no file with layers is read", "escape_formulas": "no CSV file is written"}


class Session(ExitStack):
    """Holds the one transaction in which all of a command's queries and its --into run."""

    def __init__(self, arguments: Namespace) -> None:
        super().__init__()
        self.arguments = vars(arguments)
        self.into: str | None = self.arguments.get("into")
        self.output: OutputFile | None = None
        self._used_options: set[str] = set()

    def __enter__(self) -> "Session":
        arguments = self.arguments
        self._check_output()
        queries = [role for role in ROLES if arguments.get(f"{role}_sql") is not None]
        for role in queries:
            if self._file_of(role) is not None:
                raise InputError(f"Give a file or --{role.replace('_', '-')}-sql, not both")
        uses_database = bool(queries) or self.into is not None
        if arguments.get("dsn") is not None and not uses_database:
            raise InputError("--dsn goes with a query, such as --edges-sql, or with --into")
        with ExitStack() as stack:
            if uses_database:
                from pg_contraction.cli import database

                self.connection = stack.enter_context(database.transaction(arguments["dsn"] or ""))
                if self.into is not None:
                    self.target = database.Target(self.connection, self.into, arguments["replace"])
            self.bar = stack.enter_context(ExitStack())
            self.progress = self.bar.enter_context(progress_bar())
            self.push(stack.pop_all())
        return self

    def _check_output(self) -> None:
        arguments, name = self.arguments, self.arguments.get("map_file")
        if arguments.get("replace") and self.into is None and name is None:
            raise InputError("--replace goes with --into or --output")
        if arguments.get("geojson") and self.into is not None:
            raise InputError("--geojson goes to standard output, and not with --into")
        if name is not None:
            inputs = [file for role in ROLES if (file := self._file_of(role))]
            self.output = OutputFile(name, inputs, arguments["replace"])
            if self.into is not None or (
                arguments["geojson"] and self.output.suffix not in GEOJSON
            ):
                raise InputError("--output goes with neither --into nor --geojson")

    def _file_of(self, role: str) -> str | None:
        return self.arguments.get("file" if role in ("edges", "lines") else role)

    def warn_of_idle_options(self) -> None:
        """Warns of the options that no file has used, once the command has run."""
        idle = IDLE | {f"{role}_layer": IDLE["layer"] for role in ROLES}
        for option, cause in idle.items():
            if self.arguments.get(option) and option not in self._used_options:
                warn(f"--{option.replace('_', '-')} has no effect, since {cause}.")

    def read_edges(self, request: Request, role: str = "edges") -> Columns:
        if not self.is_given(role):
            if sys.stdin.isatty():
                raise InputError(f"Name a file of {role}, or pipe one in")
            self.arguments["file"] = "-"
        columns = self.read(role, request)
        if columns and not any(map(len, columns.values())):
            print(f"pg-contraction: No {role} found", file=sys.stderr)
        return columns

    def is_given(self, role: str) -> bool:
        return self._file_of(role) is not None or self.arguments.get(f"{role}_sql") is not None

    def read(self, role: str, request: Request) -> Columns:
        """Reads a role's table from its file or from its query.

        With neither, there are no columns.
        """
        shapes = [field.name for field in request.fields if field.type == "shape"]
        if shapes and role in ("edges", "lines"):
            request = request._replace(fields=[*request.fields, LINE_CRS])
        columns = Columns()
        if (query := self.arguments.get(f"{role}_sql")) is not None:
            from pg_contraction.cli import database

            title = f"{role.removesuffix('_from').title()} SQL"
            columns = database.read_columns(self.connection, query, request, title)
        elif (file := self._file_of(role)) is not None:
            columns = self._read_file(role, file, request)
        if crs := next(filter(None, columns.pop(LINE_CRS.name, ())), None):
            for name in columns.keys() & shapes:
                columns[name] = Shapes(columns[name])
                columns[name].crs = crs
        return columns

    def _read_file(self, role: str, file: str, request: Request) -> Columns:
        with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
            content = csv_input.unpack(stream.read())
        options = FileOptions(*map(self.arguments.get, FileOptions._fields))
        layer_option = f"{role}_layer" if self.arguments.get(f"{role}_layer") else "layer"
        if role == "restrictions" and layer_option == "layer":  # that is the edges'
            options = options._replace(layer=None)
        else:
            options = options._replace(layer=self.arguments.get(layer_option))
        if role == "fixes" and gpx_input.is_xml(content):
            columns = gpx_input.read_columns(content)
        elif kind := map_source.kind_of(content):
            columns = map_input.read_columns(file, content, kind, request, options, ROLES[role])
        else:
            columns = csv_input.read_columns(content, request, options)
        self._used_options |= {
            layer_option if name == "layer" else name for name in columns.used_options
        }
        return columns

    def write(self, result: RowIterator[Any] | Table[Any]) -> None:
        self.write_rows(result.columns, result.batches(), {})

    def write_lines(
        self,
        names: Sequence[str],
        batches: Iterable[list[Any]],
        space: Space,
        attributes: dict[str, Attribute],
    ) -> None:
        """Writes rows whose last column has lines, in the form that the options ask for."""
        if self.output and self.output.suffix in map_output.SUFFIXES:
            with self.output.draft() as path:
                map_output.write(path, self.output.path.stem, names, batches, space, attributes)
        elif self.writes_csv:
            printed = (
                [*columns, numpy.fromiter(map(as_ewkt, lines), object)]
                for *columns, lines in batches
            )
            self.write_rows(names, printed, attributes)
        else:
            self._print("", as_geojson(names, batches, space))

    @property
    def writes_csv(self) -> bool:
        """Whether the result is CSV, for a file, a pipe or a database."""
        return self.output.suffix == ".csv" if self.output else not self.arguments.get("geojson")

    def write_rows(
        self, names: Sequence[str], batches: Iterable[list[Any]], attributes: dict[str, Attribute]
    ) -> None:
        """Writes rows as CSV, or into a table.

        `attributes` has those columns that are the user's own, for their types.
        """
        if self.into is not None:
            self.target.write(names, map(as_csv, batches), attributes)
            return
        self._used_options.add("escape_formulas")
        escapes = bool(self.arguments.get("escape_formulas"))
        header = ",".join(quoted(escaped(name) if escapes else name) for name in names)
        self._print(f"{header}\n", (as_csv(batch, escapes) for batch in batches))

    def _print(self, header: str, texts: Iterator[str]) -> None:
        if self.output:
            with self.output.draft() as path, path.open("w", encoding="utf-8", newline="") as file:
                file.write(header)
                file.writelines(texts)
            return
        if sys.stdout.isatty():
            self.bar.close()  # rows on the terminal would tear it apart
        # An error in the first batch leaves the output empty.
        sys.stdout.write(header + next(texts, ""))
        sys.stdout.writelines(texts)
