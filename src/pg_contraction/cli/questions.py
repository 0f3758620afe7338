"""The commands that ask a saved hierarchy for routes, costs, what is near, and flaws."""

from argparse import Namespace
from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any

import numpy

from pg_contraction.cli.formats.line_output import straight
from pg_contraction.cli.plots.results import draw_flaws, draw_reach, draw_routes
from pg_contraction.cli.query_runner import QueryRunner
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError, warn
from pg_contraction.hierarchy import Hierarchy
from pg_contraction.inputs.tables import Values
from pg_contraction.outputs.batches import Batch, as_rows
from pg_contraction.results import RowIterator, Table
from pg_contraction.rows import Cost, Measure, RouteLeg

BATCH_CELLS = 65536


def route(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    starts, ends = runner.pairs()
    hierarchy = runner.hierarchy()
    if runner.canvas:
        legs = as_rows(RouteLeg, _legs(hierarchy, starts, ends))
        draw_routes(runner.canvas, legs, "route", runner.given_places())
    if runner.wants_lines:
        _warn_of_idle(arguments, "details", "costs", "measure")
        runner.write_lines(RouteLeg._fields, _legs(hierarchy, starts, ends), (starts, ends))
        return
    if arguments.details and (arguments.measure or arguments.costs):
        warn("--details has no effect with --costs or --measure.")
    if arguments.measure or arguments.costs:
        totals: tuple[Values, ...]
        if arguments.measure:
            totals = hierarchy.measures(starts, ends, unknown="inf")
        else:
            totals = (hierarchy.costs(starts, ends, unknown="inf"),)
        runner.write(_totals(starts, ends, totals))
        _explain_first_missing(hierarchy, starts, ends, totals[0])
    else:
        paths = hierarchy.paths(starts, ends, details=arguments.details)
        _write_steps(runner, hierarchy, paths, starts, ends)


def _write_steps(
    runner: QueryRunner, hierarchy: Hierarchy, steps: Any, starts: Values, ends: Values
) -> None:
    """Writes the steps of routes. Only if there are too few does it look for the missing one."""
    missing = numpy.count_nonzero(starts != ends)

    def counting() -> Iterator[list[Any]]:
        nonlocal missing
        for batch in steps.batches():
            missing -= numpy.count_nonzero(batch[steps.columns.index("path_seq")] == 1)
            yield batch

    runner.write_rows(steps.columns, counting())
    if missing:
        costs = hierarchy.costs(starts, ends, unknown="inf")
        _explain_first_missing(hierarchy, starts, ends, costs)


def _explain_first_missing(
    hierarchy: Hierarchy, starts: Values, ends: Values, costs: Values
) -> None:
    """Has `Hierarchy.route` give its notice for the first two known stops that have no route."""

    @cache
    def is_on_the_network(stop: Hashable) -> bool:
        return len(hierarchy.route([stop, stop], frame=False)) > 0

    sides = (side[costs == numpy.inf].tolist() for side in (starts, ends))
    for pair in zip(*sides, strict=True):
        if all(map(is_on_the_network, pair)):
            hierarchy.route(list(pair), frame=False)
            return


def _legs(hierarchy: Hierarchy, starts: Values, ends: Values) -> Iterator[list[Any]]:
    """Gives a row with its line for each pair, under the number of that pair."""
    for number, pair in enumerate(zip(starts.tolist(), ends.tolist(), strict=True), 1):
        for _, *columns in hierarchy.route(list(pair), frame=False).batches():
            yield [numpy.array([number]), *columns]


def _warn_of_idle(arguments: Namespace, *options: str) -> None:
    for option in options:
        if getattr(arguments, option):
            warn(f"--{option} has no effect with --geojson, --lines or --output.")


def matrix(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    starts, ends = runner.vertices(), runner.ends()
    ends, hierarchy = starts if ends is None else ends, runner.hierarchy()
    totals: tuple[Values, ...]
    if arguments.measure:
        totals = hierarchy.measure_matrix(starts, ends, unknown="inf")
    else:
        totals = (hierarchy.cost_matrix(starts, ends, unknown="inf"),)
    rows = _totals(starts[:, None], ends, totals)
    if not runner.wants_lines:
        runner.write(rows)
        return
    at, srid = runner.places.coordinates, runner.space.srid
    if not {*starts.tolist(), *ends.tolist()} <= at.keys():
        raise InputError("A matrix has lines only between coordinates")

    def with_lines(batch: list[Any]) -> list[Any]:
        pairs = zip(batch[0].tolist(), batch[1].tolist(), strict=True)
        return [*batch, numpy.fromiter((straight(at[a], at[b], srid) for a, b in pairs), object)]

    runner.write_lines([*rows.columns, "line"], map(with_lines, rows.batches()))


def _totals(starts: Values, ends: Values, totals: tuple[Values, ...]) -> RowIterator[Any]:
    """Returns arrays of totals as rows.

    As in SQL, there is no row for no route, nor from a vertex to itself.
    """

    def batches() -> Iterator[Batch]:
        columns = dict(
            zip(Measure._fields, numpy.broadcast_arrays(starts, ends, *totals), strict=False)
        )
        for first in range(0, totals[0].size, BATCH_CELLS):
            part = {
                name: all_of.flat[first : first + BATCH_CELLS] for name, all_of in columns.items()
            }
            has_row = (part["agg_cost"] < numpy.inf) & (part["start_vid"] != part["end_vid"])
            yield {name: column[has_row] for name, column in part.items()}

    return RowIterator(Measure, batches) if len(totals) > 1 else RowIterator(Cost, batches)


def via(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    stops, hierarchy = runner.vertices(), runner.hierarchy()
    if arguments.keep_direction and not runner.wants_lines:
        raise InputError("--keep-direction goes with --geojson, --lines or --output")
    if runner.wants_lines or runner.canvas:
        legs = hierarchy.route(stops, keep_direction=arguments.keep_direction, frame=False)
        if arguments.strict and len(legs) < len(stops) - 1:
            legs = Table(RouteLeg, ())
        if runner.canvas:
            draw_routes(runner.canvas, legs, "leg", runner.given_places())
        if runner.wants_lines:
            runner.write_lines(legs.columns, legs.batches(), (stops[:-1], stops[1:]))
            return
    _write_steps(runner, hierarchy, hierarchy.via(stops, arguments.strict), stops[:-1], stops[1:])


def reach(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    roots, hierarchy = runner.vertices(), runner.hierarchy()
    options = {"equicost": arguments.equicost, "reverse": arguments.reverse}
    if runner.wants_lines or runner.canvas:
        edges = hierarchy.reached_edges(roots, arguments.distance, frame=False, **options)
        if runner.canvas:
            draw_reach(runner.canvas, edges, runner.given_places())
        if runner.wants_lines:
            runner.write_lines(edges.columns, edges.batches())
            return
    runner.write(hierarchy.reach(roots, arguments.distance, **options))


def nearest(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    starts, ends = runner.vertices(), runner.ends()
    if ends is None:
        raise InputError("Give the ends by --to, --ends or --ends-sql")
    runner.write(
        runner.hierarchy().nearest(starts, ends, arguments.k, arguments.max_cost, arguments.reverse)
    )


def alternatives(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    start, end = runner.one_pair()
    limits = arguments.k, arguments.max_stretch, arguments.max_overlap
    found = runner.hierarchy().alternatives(start, end, *limits, frame=False)
    if runner.canvas:
        draw_routes(runner.canvas, found, "route", runner.given_places())
    session.write_lines(found.columns, found.batches(), runner.space, {})


def flaws(arguments: Namespace, session: Session) -> None:
    runner = QueryRunner(arguments, session)
    found = runner.hierarchy().flaws(arguments.max_gap, frame=False)
    if runner.canvas:
        draw_flaws(runner.canvas, found)
    runner.write_lines(found.columns, found.batches())
