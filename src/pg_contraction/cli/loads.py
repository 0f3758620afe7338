"""The command loads."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from pg_contraction.cli.plots.results import draw_loads
from pg_contraction.cli.query_runner import QueryRunner
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError
from pg_contraction.results import Table


def loads(arguments: Namespace, session: Session) -> None:
    runner, capacities = QueryRunner(arguments, session), session.is_given("capacities")
    limits = {name: vars(arguments)[name] for name in ("gap", "max_iterations")}
    options = {name: value for name, value in limits.items() if value is not None}
    if options and not capacities:
        raise InputError("--gap and --max-iterations go with --capacities")
    has_vertices = arguments.ids or session.is_given("vertices")
    has_ends = arguments.to or session.is_given("ends")
    if session.is_given("trips") == bool(has_vertices or has_ends):
        raise InputError("Give the trips once: by --trips, by --trips-sql, or as their vertices")
    trips = runner.trips() if session.is_given("trips") else None
    if trips is None:
        options |= {"starts": runner.vertices(), "ends": runner.ends()}
    hierarchy, options["progress"] = runner.hierarchy(), session.progress
    found: Table[Any]
    if capacities:
        found = hierarchy.equilibrium(trips, runner.capacities(), **options)
    else:
        found = hierarchy.loads(trips, **options)

    def with_lines() -> Iterator[list[Any]]:
        return ([*batch, hierarchy.lines(batch[0], frame=False)] for batch in found.batches())

    if runner.canvas:
        totals = found["load"] + found["reverse_load"]
        lines = hierarchy.lines(found["edge"][totals > 0], frame=False)
        draw_loads(runner.canvas, lines, totals[totals > 0])
    if runner.wants_lines:
        session.write_lines([*found.columns, "line"], with_lines(), runner.space, {})
    else:
        session.write(found)
