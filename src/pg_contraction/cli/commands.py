"""The contract and hierarchy commands: from a file or a query, to CSV or a table."""

import csv
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from tqdm import tqdm

from pg_contraction import rows
from pg_contraction.cli.csv_input import read_columns
from pg_contraction.contraction import Contraction, contract
from pg_contraction.edge_columns import EDGE_COLUMNS
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError
from pg_contraction.hierarchy import contraction_hierarchy


def write_result(arguments: Namespace) -> None:
    if arguments.edges_sql is not None and arguments.file is not None:
        raise InputError("Give a file or --edges-sql, not both")
    if arguments.replace and arguments.into is None:
        raise InputError("--replace goes with --into")
    uses_database = arguments.edges_sql is not None or arguments.into is not None
    if arguments.dsn is not None and not uses_database:
        raise InputError("--dsn goes with --edges-sql or --into")
    with ExitStack() as stack:
        if uses_database:
            from pg_contraction.cli import database

            connection = stack.enter_context(database.transaction(arguments.dsn or ""))
        if arguments.into is not None:
            table = database.Target(connection, arguments.into, arguments.replace)
        edges: Any
        if arguments.edges_sql is None:
            edges = read_file(arguments, EDGE_COLUMNS)
        else:
            edges = database.read_edges(connection, arguments.edges_sql)
        # Rows that go to the terminal would tear the bar apart.
        with progress_bar() as progress:
            names, result = compute(arguments, edges, progress)
            if arguments.into is not None:
                table.write(names, map(as_text, result))
            elif not sys.stdout.isatty():
                write_csv(names, result)
        if arguments.into is None and sys.stdout.isatty():
            write_csv(names, result)


def read_file(arguments: Namespace, wanted: tuple[str, ...]) -> dict[str, Any]:
    if arguments.file is None and sys.stdin.isatty():
        raise InputError("Name a file of edges, or pipe one in")
    if arguments.file in (None, "-"):
        content = sys.stdin.buffer.read()
    else:
        with open(arguments.file, "rb") as file:
            content = file.read()
    columns = read_columns(
        content, wanted, arguments.encoding, arguments.delimiter, arguments.decimal
    )
    if not columns["id"]:
        print("pg-contraction: No edges found", file=sys.stderr)
    return columns


def compute(
    arguments: Namespace, edges: Any, progress: Progress
) -> tuple[tuple[str, ...], Iterable[tuple[Any, ...]]]:
    """The names of the columns, and the rows."""
    if arguments.command == "hierarchy":
        hierarchy = contraction_hierarchy(
            edges,
            not arguments.undirected,
            arguments.forbidden,
            threads=arguments.threads,
            progress=progress,
        )
        return rows.HierarchyChange._fields, iter(hierarchy)
    contraction = run_contraction(arguments, edges, progress)
    if arguments.whole_graph:
        return rows.Edge._fields, contraction.edges()
    return rows.Change._fields, iter(contraction)


def run_contraction(arguments: Namespace, edges: Any, progress: Progress) -> Contraction:
    return contract(
        edges,
        not arguments.undirected,
        arguments.methods,
        arguments.cycles,
        arguments.forbidden,
        arguments.forbidden_edges,
        contract_sources=not arguments.keep_sources,
        progress=progress,
    )


def write_csv(names: tuple[str, ...], result: Iterable[tuple[Any, ...]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(map(as_text, result))


def as_text(row: tuple[Any, ...]) -> list[str]:
    """The values as PostgreSQL writes and reads them."""
    return [_SPELLINGS.get(type(value), str)(value) for value in row]


_SPELLINGS: dict[type, Any] = {
    bool: lambda value: "t" if value else "f",
    float: lambda value: repr(value).removesuffix(".0").replace("inf", "Infinity"),
    list: lambda values: "{" + ",".join(map(str, values)) + "}",
}


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows on a terminal only, and only once the work has taken a noticeable time."""
    form = "{desc:18} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, disable=None, leave=False, delay=0.3, miniters=0, bar_format=form) as bar:

        def show(phase: str, fraction: float | None) -> None:
            bar.set_description_str(phase, refresh=False)
            bar.update((fraction or 0) - bar.n)

        yield show
