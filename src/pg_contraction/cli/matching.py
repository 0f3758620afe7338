"""The command match."""

from argparse import Namespace
from collections.abc import Sequence

from pg_contraction.cli import places
from pg_contraction.cli.formats.columns import Attribute, Columns, Request
from pg_contraction.cli.lines import as_id_column, shape_fields
from pg_contraction.cli.plots.results import draw_matches
from pg_contraction.cli.query_runner import QueryRunner
from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError
from pg_contraction.inputs.crs import Space
from pg_contraction.inputs.shapes import usual_name
from pg_contraction.shared.edge_columns import Field
from pg_contraction.shared.side_columns import ACCURACY, TIME, TRACE_ID

# A trace may have any id, and a time may be written in several ways.
OTHER_FIELDS = TRACE_ID._replace(type="text"), TIME._replace(type="text"), ACCURACY


def match(arguments: Namespace, session: Session) -> None:
    if not session.is_given("fixes"):
        raise InputError("Name a file of fixes, or give them by --fixes-sql")
    runner = QueryRunner(arguments, session, needs_lines=True)
    fixes, attributes = _read(session, runner.space), {}
    if TRACE_ID.name in fixes:
        ids = attributes[TRACE_ID.name] = as_id_column(Attribute(list(fixes[TRACE_ID.name])))
        fixes[TRACE_ID.name] = ids.values
    found = runner.hierarchy().match(
        fixes, accuracy=arguments.accuracy, frame=False, progress=session.progress
    )
    if runner.canvas:
        draw_matches(runner.canvas, found, places.coordinates_of(fixes, runner.space))
    session.write_lines(found.columns, found.batches(), runner.space, attributes)


def _read(session: Session, space: Space) -> Columns:
    choices = places.coordinate_fields(space)

    def narrow(names: list[str]) -> Sequence[Field]:
        has_shape = usual_name(names)
        if not (
            where := shape_fields(name=True) if has_shape else places.first_present(choices, names)
        ):
            hint = "They need a geometry, or columns such as lon and lat, or x and y."
            raise InputError("The fixes have no places", "42703", hint=hint)
        return [*where, *OTHER_FIELDS]

    optional = [field._replace(is_optional=True) for pair in choices for field in pair]
    return session.read(
        "fixes", Request([*optional, *shape_fields(name=True), *OTHER_FIELDS], narrow)
    )
