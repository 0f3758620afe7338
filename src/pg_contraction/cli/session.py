"""Where a command's tables come from and go to: files and pipes, or a database."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

import numpy
from tqdm import tqdm

from pg_contraction.cli import line_output, spatial_input
from pg_contraction.cli.csv_input import read_columns
from pg_contraction.cli.csv_output import as_csv, quoted
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.tables import Values
from pg_contraction.results import RowIterator, Table
from pg_contraction.shared.edge_columns import Field

FILE_ROLES = ("restrictions", "pairs", "vertices", "ends", "points", "costs_from")


class Session(ExitStack):
    """Holds the one transaction in which all of a command's queries and its --into run."""

    def __init__(self, arguments: Namespace) -> None:
        super().__init__()
        self.arguments = arguments
        self.into: str | None = getattr(arguments, "into", None)

    def __enter__(self) -> "Session":
        arguments = vars(self.arguments)
        if arguments.get("replace") and self.into is None:
            raise InputError("--replace goes with --into")
        if arguments.get("geojson") and self.into is not None:
            raise InputError("--geojson goes to standard output, and not with --into")
        queries = {
            name.removesuffix("_sql")
            for name in arguments
            if name.endswith("_sql") and arguments[name] is not None
        }
        for role in queries:
            if arguments["file" if role in ("edges", "lines") else role] is not None:
                raise InputError(f"Give a file or --{role.replace('_', '-')}-sql, not both")
        uses_database = bool(queries) or self.into is not None
        if arguments.get("dsn") is not None and not uses_database:
            raise InputError("--dsn goes with a query, such as --edges-sql, or with --into")
        has_file = any(arguments.get(role) is not None for role in FILE_ROLES) or (
            "file" in arguments and not queries & {"edges", "lines"}
        )
        for option in ("encoding", "delimiter", "decimal"):
            if arguments.get(option) is not None and not has_file:
                warn(f"--{option} has no effect, since no CSV file is read.")
        with ExitStack() as stack:
            if uses_database:
                from pg_contraction.cli import database

                self.connection = stack.enter_context(database.transaction(arguments["dsn"] or ""))
                if self.into is not None:
                    self.target = database.Target(self.connection, self.into, arguments["replace"])
            self.bar = stack.enter_context(ExitStack())
            self.progress = self.bar.enter_context(_progress_bar())
            self.push(stack.pop_all())
        return self

    def read_edges(
        self, wanted: Sequence[Field], role: str = "edges", keeps_rest: bool = False
    ) -> dict[str, Values]:
        file, query = self.arguments.file, getattr(self.arguments, f"{role}_sql", None)
        if file is None and query is None:
            if sys.stdin.isatty():
                raise InputError(f"Name a file of {role}, or pipe one in")
            file = "-"
        columns = self.read(role, file, query, wanted, keeps_rest)
        if columns and not any(map(len, columns.values())):
            print(f"pg-contraction: No {role} found", file=sys.stderr)
        return columns

    def read(
        self,
        role: str,
        file: str | None,
        query: str | None,
        wanted: Sequence[Field],
        keeps_rest: bool = False,
    ) -> dict[str, Values]:
        """From the file or from the query. With neither, there are no columns."""
        if query is not None:
            from pg_contraction.cli import database

            title = f"{role.removesuffix('_from').title()} SQL"
            return database.read_columns(self.connection, query, wanted, title)
        if file is None:
            return {}
        with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
            content = stream.read()
        layer = getattr(self.arguments, "layer", None) if role in ("edges", "lines") else None
        if spatial_input.is_spatial(content):
            return spatial_input.read_columns(file, content, wanted, layer, keeps_rest)
        if layer is not None:
            warn("--layer has no effect on a CSV file.")
        form = self.arguments.encoding, self.arguments.delimiter, self.arguments.decimal
        return read_columns(content, wanted, *form, keeps_rest)

    def write(self, result: RowIterator[Any] | Table[Any]) -> None:
        self._write_csv(result.columns, result.batches(), {})

    def write_lines(
        self,
        names: Sequence[str],
        batches: Iterable[list[Any]],
        crs: object,
        types: dict[str, str] | None = None,
    ) -> None:
        """The last column is `line`. `types` has the SQL types of any that are the user's own."""
        if self.arguments.geojson:
            self._print("", line_output.as_geojson(names, batches, crs))
            return
        printed = (
            [*columns, numpy.fromiter(map(line_output.as_text, lines), object)]
            for *columns, lines in batches
        )
        self._write_csv(names, printed, types or {})

    def _write_csv(
        self, names: Sequence[str], batches: Iterable[list[Any]], types: dict[str, str]
    ) -> None:
        if self.into is not None:
            self.target.write(names, map(as_csv, batches), types)
        else:
            self._print(",".join(map(quoted, names)) + "\n", map(as_csv, batches))

    def _print(self, header: str, texts: Iterator[str]) -> None:
        if sys.stdout.isatty():
            self.bar.close()  # rows on the terminal would tear it apart
        # An error in the first batch leaves the output empty.
        sys.stdout.write(header + next(texts, ""))
        sys.stdout.writelines(texts)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Shows on a terminal only, and only once the work has taken a noticeable time."""
    form = "{desc:18} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, disable=None, leave=False, delay=0.3, miniters=0, bar_format=form) as bar:

        def show(phase: str, fraction: float | None) -> None:
            bar.set_description_str(phase, refresh=False)
            bar.update((fraction or 0) - bar.n)

        yield show
