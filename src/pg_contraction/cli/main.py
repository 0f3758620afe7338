"""The arguments of pg-contraction, and its one-line errors."""

import argparse
import importlib
import os
import sys
from typing import NoReturn

from pg_contraction import __version__
from pg_contraction.errors import Error

EXAMPLES = """examples:
  pg-contraction install
  pg-contraction contract edges.csv --undirected > changes.csv
  pg-contraction hierarchy --dsn dbname=roads --edges-sql 'TABLE edges' --into shortcuts
  pg-contraction plot edges.csv --output edges.png
"""
MODULES = {"plot": "plot"} | dict.fromkeys(("contract", "merge", "hierarchy"), "commands")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def integers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.strip("{}[]").replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 1,2") from None


def make_parser() -> Parser:
    parser = Parser(
        prog="pg-contraction",
        description="Contract road and utility graphs, and install the PostgreSQL extension.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )

    add_server_options(command("install", "put the extension into a PostgreSQL installation"))
    add_server_options(command("uninstall", "remove every version of the extension's files"))

    contract = command("contract", "contract dead ends and linear vertices, and write CSV")
    add_input_options(contract)
    add_method_options(contract)
    contract.add_argument(
        "--whole-graph",
        action="store_true",
        help="write the graph that remains, as pgr_contractedEdges does, not the changes",
    )
    add_database_options(contract)

    merge = command("merge", "merge chains of edges without losing a road, and write CSV")
    add_input_options(merge)
    merge.add_argument(
        "--keep-apart",
        action="append",
        default=[],
        metavar="COLUMN",
        help="do not join edges that differ in this column, or in one named kind; may be repeated",
    )
    add_database_options(merge)

    hierarchy = command("hierarchy", "build a contraction hierarchy, and write CSV")
    add_input_options(hierarchy)
    hierarchy.add_argument("--threads", type=int, metavar="N", help="default: all usable CPUs")
    hierarchy.add_argument("--save", metavar="FILE", help="store it for routing, in place of CSV")
    add_database_options(hierarchy)

    plot = command(
        "plot", "draw edges with a column wkt, or x1, y1, x2, y2, before and after contraction"
    )
    add_input_options(plot)
    add_method_options(plot)
    plot.add_argument(
        "-o", "--output", metavar="PICTURE", help=".png, .svg or .pdf; default: PNG to a pipe"
    )
    return parser


def add_server_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pg-config",
        default=os.environ.get("PG_CONFIG", "pg_config"),
        metavar="PATH",
        help="the server's pg_config; default: $PG_CONFIG, or the one on PATH",
    )
    parser.add_argument(
        "--destdir", default="", metavar="DIR", help="work under this folder instead of /"
    )


def add_input_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="CSV with the columns id, source, target, cost and perhaps reverse_cost;"
        " - or nothing for standard input",
    )
    parser.add_argument("--undirected", action="store_true", help="walk every edge both ways")
    parser.add_argument(
        "--forbidden", type=integers, default=[], metavar="IDS", help="vertices to keep, as in 4,7"
    )
    form = parser.add_argument_group("form of the file (detected where it can be)")
    form.add_argument("--encoding", metavar="NAME", help="such as utf-16 or cp932")
    form.add_argument("--delimiter", metavar="CHAR", help="one character, or tab")
    form.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")


def add_method_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--methods",
        type=integers,
        default=[1, 2],
        metavar="LIST",
        help="1 is dead end and 2 linear, in the order to run; default: 1,2",
    )
    parser.add_argument(
        "--cycles", type=int, default=1, metavar="N", help="most runs of the list; default: 1"
    )
    parser.add_argument(
        "--forbidden-edges", type=integers, default=[], metavar="IDS", help="edges to keep"
    )
    parser.add_argument(
        "--keep-sources",
        action="store_true",
        help="like pgRouting, keep a vertex that has only outgoing arcs to several neighbours",
    )


def add_database_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("through a database (nothing need be installed there)")
    group.add_argument("--dsn", help="a libpq connection string; PGHOST and the like apply too")
    group.add_argument("--edges-sql", metavar="SQL", help="read this query's rows, not a file")
    group.add_argument("--into", metavar="TABLE", help="write a new table, not standard output")
    group.add_argument("--replace", action="store_true", help="let --into replace a table")


def run(arguments: argparse.Namespace) -> None:
    # Installing must work with the standard library alone.
    if arguments.command in ("install", "uninstall"):
        from pg_contraction.cli import installation

        server = installation.Server(arguments.pg_config, arguments.destdir)
        print(getattr(installation, arguments.command)(server))
    else:
        from pg_contraction.cli.session import Session

        module = importlib.import_module(f"pg_contraction.cli.{MODULES[arguments.command]}")
        with Session(arguments) as session:
            getattr(module, arguments.command)(arguments, session)


def main() -> int:
    arguments = make_parser().parse_args()
    try:
        run(arguments)
        sys.stdout.flush()
        return 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Error as error:
        message = f"{error.message.rstrip('.')}. {error.detail} {error.hint}"
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "Out of memory"
    print("pg-contraction:", *message.split(), file=sys.stderr)
    return 1
