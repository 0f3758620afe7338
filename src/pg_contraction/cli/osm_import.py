"""The command import: from an OpenStreetMap file to tables, a hierarchy or a file."""

import shlex
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

import numpy
from psycopg import sql
from psycopg.errors import Diagnostic

from pg_contraction.cli import database
from pg_contraction.cli.formats.line_output import parts_of
from pg_contraction.cli.formats.output_file import is_one_of
from pg_contraction.cli.progress import progress_bar
from pg_contraction.cli.road_tables import RoadTables
from pg_contraction.errors import InputError, as_sentences, warn
from pg_contraction.roads import Roads, read_osm


def import_roads(arguments: Namespace) -> None:
    """Imports in one transaction, and prints a summary once that has committed."""
    _check_options(arguments)
    dsn, name, tables = arguments.dsn or "", arguments.into, None
    if name is not None:
        # Reading may take many minutes. A wrong name fails before that, and no transaction waits.
        with database.transaction(dsn) as connection:
            RoadTables(connection, name, arguments.replace)
    with ExitStack() as stack:
        progress = stack.enter_context(progress_bar())
        roads = read_osm(arguments.file, arguments.profile, progress=progress)
        if name is not None:
            connection = stack.enter_context(database.transaction(dsn))
            connection.add_notice_handler(_pass_on)
            tables = RoadTables(connection, name, arguments.replace)
            tables.write(roads, progress)
        if arguments.save is not None:
            roads.hierarchy(progress=progress).save(arguments.save)
    print(*_summary(roads), *_next_steps(roads, tables, arguments.save), sep="\n")


def _check_options(arguments: Namespace) -> None:
    if arguments.into is None and arguments.save is None:
        raise InputError("Say where the roads go, with --into NAME or --save FILE")
    if arguments.into is None and (arguments.dsn is not None or arguments.replace):
        raise InputError("--dsn and --replace go with --into")
    if arguments.save and is_one_of(arguments.save, [arguments.file, arguments.profile]):
        raise InputError("--save names a file that the import reads")


def _pass_on(notice: Diagnostic) -> None:
    if notice.severity_nonlocalized == "WARNING":
        parts = notice.message_primary, notice.message_detail, notice.message_hint
        warn(as_sentences(*(part or "" for part in parts)))


def _summary(roads: Roads) -> Iterator[str]:
    edges = roads.edges
    is_closed = (edges["cost"] < 0) & (edges["reverse_cost"] < 0)
    at_barriers = numpy.count_nonzero(edges["access"] == "barrier")
    yield (
        f"Imported {len(edges):,} edges with {edges['length_m'].sum() / 1000:,.0f} km of road,"
        f" and {len(roads.turns):,} forbidden turns."
    )
    yield f"Of these edges {is_closed.sum():,} are closed, {at_barriers:,} of them by a barrier."
    if roads.left_out:
        yield "Left out or changed:"
    for cause, count in sorted(roads.left_out.items(), key=lambda item: (-item[1], item[0])):
        yield f"{count:>9,} {cause}"


def _next_steps(roads: Roads, tables: RoadTables | None, file: str | None) -> Iterator[str]:
    start, end = _ends_of_longest_edge(roads)
    if tables:
        yield f"The tables are {tables.edges.text} and {tables.turns.text}."
        if tables.hierarchy:
            places = ", ".join(f"'POINT({x} {y})'::bytea" for x, y in (start, end))
            name = sql.quote(tables.hierarchy.text)
            yield "Try a route, in seconds and metres:"
            yield f"  SELECT agg_cost, agg_measure FROM pgr_chRoute({name}, {places});"
        else:
            yield "The database lacks the extension pg_contraction, so it gets no hierarchy. Try:"
            yield f"  SELECT highway, sum(length_m) FROM {tables.edges.text} GROUP BY highway;"
    if file is not None:
        places = " ".join(f"{x},{y}" for x, y in (start, end))
        yield "Try a route on the file:"
        yield f"  pg-contraction route {shlex.quote(file)} {places} --geojson"


def _ends_of_longest_edge(roads: Roads) -> list[list[float]]:
    """Returns two places between which there is a route, if any edge is open."""
    edges = roads.edges
    is_open = (edges["cost"] >= 0) | (edges["reverse_cost"] >= 0)
    row = numpy.argmax(edges["length_m"] * is_open)
    first, *_, last = parts_of(edges["geom"][row])[0].tolist()
    return [first, last] if edges["cost"][row] >= 0 else [last, first]
