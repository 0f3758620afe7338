"""The arguments of pg-contraction."""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable
from typing import NoReturn

from pg_contraction import __version__
from pg_contraction.shared.flaw_notices import MAX_GAP

EXAMPLES = """examples:
  pg-contraction install
  pg-contraction import andorra.osm.pbf --dsn dbname=roads --into driving
  pg-contraction contract edges.csv --undirected > changes.csv
  pg-contraction hierarchy --dsn dbname=roads --edges-sql 'TABLE edges' --into shortcuts
  pg-contraction hierarchy edges.csv --save roads.ch
  pg-contraction route roads.ch 1 17
  pg-contraction link streets.gpkg --split > edges.csv
  pg-contraction hierarchy edges.csv --weight length --undirected --save town.ch --geometry
  pg-contraction route town.ch 8.69,49.41 8.67,49.40 --geojson
  pg-contraction flaws town.ch --output flaws.gpkg --plot flaws.png
  pg-contraction plot edges.csv --output edges.png
"""
PLACES = "the id of vertices, or places as x and y, lon and lat or a geometry"


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def words(text: str) -> list[str]:
    return text.strip().strip("{}[]").replace(",", " ").split()


def integers(text: str) -> list[int]:
    try:
        return list(map(int, words(text)))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 1,2") from None


def parse_arguments() -> argparse.Namespace:
    """Parses the command line. argparse by itself would refuse ids that come after an option.

    Depending on its version, it also takes -0.5,51 for an option. A blank in front prevents that.
    """
    parser = make_parser()
    masks = {word: f" {word}" for word in sys.argv[1:] if re.match(r"-\.?\d", word)}
    arguments, rest = parser.parse_known_args([masks.get(word, word) for word in sys.argv[1:]])
    rest = [word for word in rest if word != "--"]
    if vars(arguments).get("fixes", "") is None and rest and not rest[0].startswith("--"):
        arguments.fixes = rest.pop(0)
    if rest and ("ids" not in arguments or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(map(str.strip, rest))}")
    if "ids" in arguments:
        arguments.ids = [*arguments.ids, *rest]

    def unmasked(value: object) -> object:
        if isinstance(value, list):
            return list(map(unmasked, value))
        return value[1:] if isinstance(value, str) and masks.get(value[1:]) == value else value

    return argparse.Namespace(**{name: unmasked(value) for name, value in vars(arguments).items()})


def make_parser() -> Parser:
    parser = Parser(
        prog="pg-contraction",
        description="Contract road graphs, route on them, and install the PostgreSQL extension.",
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

    add_import(command("import", "make legal roads of an OpenStreetMap file"))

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

    add_link(command("link", "make edges of raw lines, and write CSV or a map file"))

    hierarchy = command("hierarchy", "build a contraction hierarchy, and write CSV")
    add_input_options(hierarchy)
    hierarchy.add_argument("--threads", type=int, metavar="N", help="default: all usable CPUs")
    hierarchy.add_argument("--save", metavar="FILE", help="store it for routing, in place of CSV")
    hierarchy.add_argument("--weight", metavar="COLUMN", help="a column to take as the cost")
    hierarchy.add_argument(
        "--geometry",
        nargs="?",
        const=True,
        metavar="COLUMN",
        help="store the lines too; default: the file's own, or a column such as geom or wkt",
    )
    add_srid_option(hierarchy)
    hierarchy.add_argument("--measure", metavar="COLUMN", help="a second column to sum on routes")
    hierarchy.add_argument("--customizable", action="store_true", help="allow other costs later")
    add_table_options(hierarchy, "restrictions", "path, cost and perhaps via_vid")
    hierarchy.add_argument(
        "--u-turn-cost",
        type=float,
        default=math.inf,
        metavar="COST",
        help="with restrictions; default: forbidden",
    )
    hierarchy.add_argument(
        "--dead-end-cost", type=float, metavar="COST", help="default: as --u-turn-cost"
    )
    hierarchy.add_argument(
        "--opposites",
        action=argparse.BooleanOptionalAction,
        help="take two one-way rows with swapped ends for one street",
    )
    add_database_options(hierarchy)
    add_questions(command)

    plot = command(
        "plot",
        "draw a map file, or edges with lines or x1, y1, x2, y2, before and after contraction",
    )
    add_input_options(plot)
    add_method_options(plot)
    plot.add_argument(
        "-o", "--output", metavar="PICTURE", help=".png, .svg or .pdf; default: PNG to a pipe"
    )
    return parser


def add_import(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an .osm.pbf, .osm, .osm.gz or .osm.bz2")
    parser.add_argument(
        "--profile",
        default="car",
        metavar="PROFILE",
        help="car, bike, foot, or your own TOML file; default: car",
    )
    add_dsn_option(parser)
    parser.add_argument(
        "--into",
        metavar="NAME",
        help="make the tables NAME_edges and NAME_turns, and with the extension the hierarchy NAME",
    )
    parser.add_argument(
        "--replace",
        action="store_true",
        help="replace the rows of an earlier import, and keep its grants and following",
    )
    parser.add_argument("--save", metavar="FILE", help="store the hierarchy in a file")


def add_dsn_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--dsn", help="a libpq connection string; PGHOST and the like apply too")


def add_link(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a map file such as a GeoPackage, or CSV with WKT or WKB; - or nothing for a pipe",
    )
    parser.add_argument("--lines-sql", metavar="SQL", help="read id and geom from this query")
    parser.add_argument("--geometry", metavar="COLUMN", help="default: one such as geom or wkt")
    add_srid_option(parser)
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0,
        metavar="DISTANCE",
        help="join ends that are this close; in metres for longitudes and latitudes",
    )
    parser.add_argument(
        "--split", action="store_true", help="also cut lines where others meet them"
    )
    parser.add_argument(
        "--crossings", action="store_true", help="as --split, and also where lines merely cross"
    )
    parser.add_argument(
        "--level", metavar="COLUMN", help="join lines that differ in this column only end to end"
    )
    parser.add_argument(
        "--z-tolerance",
        type=float,
        default=math.inf,
        metavar="HEIGHT",
        help="join only what is this close in Z, and keep Z; default: drop Z",
    )
    parser.add_argument("--geojson", action="store_true", help="write GeoJSON, and not CSV")
    add_output_option(parser)
    add_id_option(parser)
    add_layer_option(parser)
    add_form_options(parser)
    add_database_options(parser, reads_edges=False)


def add_srid_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--srid", type=int, metavar="CODE", help="for lines that have none, as 4326"
    )


def add_layer_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layer", metavar="NAME", help="for a map file that has several")


def add_id_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--id", metavar="COLUMN", help="a column to take as the id, such as gid")


def add_output_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        dest="map_file",
        metavar="FILE",
        help="write the lines to a .gpkg, .parquet, .fgb, .shp, .geojson or .csv file",
    )


def add_questions(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    def on_hierarchy(name: str, summary: str) -> argparse.ArgumentParser:
        parser = command(name, summary)
        parser.add_argument("hierarchy", metavar="FILE", help="what hierarchy --save wrote")
        add_table_options(
            parser, "costs-from", "id, cost and perhaps reverse_cost, for this question"
        )
        add_layer_option(parser)
        add_form_options(parser)
        add_database_options(parser, reads_edges=False)
        return parser

    def question(name: str, summary: str, role: str = "vertices") -> argparse.ArgumentParser:
        parser = on_hierarchy(name, summary)
        is_pairs = role == "pairs"
        parser.add_argument(
            "ids",
            nargs="*",
            metavar="START END" if is_pairs else "ID",
            help=f"the {role}: ids, or coordinates such as 8.69,49.41",
        )
        columns = "source and target, or x1, y1, x2 and y2" if is_pairs else PLACES
        add_table_options(parser, role, columns)
        add_table_options(parser, "points", "edge_id and fraction, or x and y, or geom")
        parser.add_argument(
            "--max-distance",
            type=float,
            metavar="DISTANCE",
            help="from coordinates to their edge; default: 1000",
        )
        parser.add_argument("--driving-side", default="b", metavar="SIDE", help="r, l or b")
        return parser

    route = question("route", "find the path for each pair of vertices or points", "pairs")
    route.add_argument("--costs", action="store_true", help="write only each pair's cost")
    route.add_argument("--details", action="store_true", help="list the points that a route passes")
    matrix = question("matrix", "find the costs between all the given vertices or points")
    via = question("via", "find one route through the given vertices")
    via.add_argument("--strict", action="store_true", help="write nothing if a leg has no route")
    reach = question("reach", "list what lies within a distance of the given vertices")
    reach.add_argument("--distance", type=float, default=math.inf, help="default: no bound")
    reach.add_argument("--equicost", action="store_true", help="list a vertex for its nearest only")
    nearest = question("nearest", "find the nearest ends for each given vertex")
    nearest.add_argument("-k", type=int, default=1, help="how many for each; default: 1")
    nearest.add_argument(
        "--max-cost", type=float, default=math.inf, metavar="COST", help="default: no bound"
    )
    via.add_argument(
        "--keep-direction", action="store_true", help="with lines: obey turn rules across the stops"
    )
    flaws = on_hierarchy("flaws", "list the islands, gaps and other flaws of the network")
    flaws.add_argument(
        "--max-gap",
        type=float,
        default=MAX_GAP,
        metavar="DISTANCE",
        help="the widest gap to list, and the most by which ends may miss; default: 10",
    )
    loads = question("loads", "find the trips that each edge carries")
    add_table_options(loads, "trips", "source and target, or x1, y1, x2 and y2, and perhaps trips")
    add_table_options(loads, "capacities", "id, capacity and perhaps reverse_capacity, alpha, beta")
    loads.add_argument("--gap", type=float, help="of the equilibrium; default: 1e-4")
    loads.add_argument("--max-iterations", type=int, metavar="N", help="default: 1000")
    alternatives = question("alternatives", "find some good routes for one pair", "pairs")
    alternatives.add_argument("-k", type=int, default=3, help="the most routes; default: 3")
    for name, default, meaning in (
        ("stretch", 1.25, "the most that one may cost"),
        ("overlap", 0.8, "the most that one may share with earlier ones"),
    ):
        alternatives.add_argument(
            f"--max-{name}",
            type=float,
            default=default,
            metavar="SHARE",
            help=f"{meaning}, over the first one's cost; default: {default}",
        )
    match = on_hierarchy("match", "match GPS traces to the roads")
    match.add_argument(
        "fixes",
        nargs="?",
        metavar="FIXES",
        help="GPX, or a table with places and perhaps trace_id, time and accuracy; - for a pipe",
    )
    match.add_argument("--fixes-sql", metavar="SQL", help="the same from a query")
    match.add_argument(
        "--accuracy", type=float, default=10, metavar="DISTANCE", help="of the fixes; default: 10"
    )
    with_pictures = route, via, reach, flaws, loads, alternatives, match
    for parser in with_pictures:
        parser.add_argument(
            "--plot", metavar="PICTURE", help="also draw the result, as .png, .svg or .pdf"
        )
    for parser in *with_pictures, matrix:
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--geojson", action="store_true", help="write lines, as GeoJSON")
        form.add_argument("--lines", action="store_true", help="write lines, as CSV with EWKT")
        add_output_option(parser)
    for parser in route, matrix:
        parser.add_argument("--measure", action="store_true", help="write costs and the measure")
    for parser in matrix, nearest, loads:
        parser.add_argument(
            "--to",
            action="append",
            default=[],
            metavar="IDS",
            help="the ends, as in 4,7, or a place such as 8.69,49.41; may be repeated",
        )
        add_table_options(parser, "ends", PLACES)
    for parser in reach, nearest:
        parser.add_argument(
            "--reverse", action="store_true", help="measure the way to the vertices"
        )


def add_table_options(parser: argparse.ArgumentParser, role: str, columns: str) -> None:
    parser.add_argument(f"--{role}", metavar="FILE", help=f"a file with {columns}; - for a pipe")
    parser.add_argument(f"--{role}-layer", metavar="NAME", help="its layer, if it has several")
    parser.add_argument(f"--{role}-sql", metavar="SQL", help="the same from a query")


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
        "--forbidden", type=words, default=[], metavar="IDS", help="vertices to keep, as in 4,7"
    )
    parser.add_argument(
        "--oneway",
        metavar="COLUMN",
        help="a column of directions, as FT, TF and B or yes, no and -1",
    )
    add_id_option(parser)
    add_layer_option(parser)
    add_form_options(parser)


def add_form_options(parser: argparse.ArgumentParser) -> None:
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
        "--forbidden-edges", type=words, default=[], metavar="IDS", help="edges to keep"
    )
    parser.add_argument(
        "--keep-sources",
        action="store_true",
        help="like pgRouting, keep a vertex that has only outgoing arcs to several neighbours",
    )


def add_database_options(parser: argparse.ArgumentParser, reads_edges: bool = True) -> None:
    parser.add_argument(
        "--escape-formulas",
        action="store_true",
        help="for spreadsheets, write an apostrophe in front of text such as =1+1",
    )
    group = parser.add_argument_group("through a database (nothing need be installed there)")
    add_dsn_option(group)
    if reads_edges:
        group.add_argument("--edges-sql", metavar="SQL", help="read this query's rows, not a file")
    group.add_argument("--into", metavar="TABLE", help="write a new table, not standard output")
    group.add_argument(
        "--replace",
        action="store_true",
        help="let --into replace a table, or --output other layers",
    )
