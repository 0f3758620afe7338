"""The commands that ask a saved hierarchy: route, matrix, via, reach and nearest."""

from argparse import Namespace
from collections.abc import Hashable, Iterator

import numpy

from pg_contraction.cli.session import Session
from pg_contraction.errors import InputError, warn
from pg_contraction.hierarchy import Hierarchy, load
from pg_contraction.inputs.tables import Values
from pg_contraction.outputs.batches import Batch
from pg_contraction.results import RowIterator
from pg_contraction.rows import Cost, Measure
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, SOURCE, TARGET, Field
from pg_contraction.shared.side_columns import POINT_FIELDS

BATCH_CELLS = 65536


class Asker:
    """Reads a question's costs, points and vertices, as the hierarchy names them."""

    def __init__(self, arguments: Namespace, session: Session) -> None:
        self.arguments, self.session = vars(arguments), session
        self.hierarchy: Hierarchy = load(arguments.hierarchy)
        if changes := self.read("costs_from", ID, COST, REVERSE_COST):
            self.hierarchy.update(changes)
        points = self.read("points", *POINT_FIELDS) or None
        if points or arguments.driving_side != "b":
            self.hierarchy = self.hierarchy.with_points(points, arguments.driving_side)
        vertices = self.hierarchy.vertices
        # A file that Python saved may have text for ids.
        self.names: dict[str, Hashable] | None = None
        if vertices.dtype == object:
            self.names = {str(name): name for name in vertices}

    def read(self, role: str, *fields: Field) -> dict[str, Values]:
        return self.session.read(role, self.arguments[role], self.arguments[f"{role}_sql"], fields)

    def columns(self, role: str, words: list[str], *fields: Field) -> list[Values]:
        """From the words of the command line, which take turns, or from a file or a query."""
        if self.names is not None:
            fields = tuple(field._replace(type="text") for field in fields)
        found = list(self.read(role, *fields).values())
        if bool(found) == bool(words) or len(words) % len(fields):
            form = " ".join(field.name.upper() for field in fields)
            raise InputError(f"Give the {role} once: as {form} ..., by --{role} or by --{role}-sql")
        if found and self.names is None:
            return [numpy.asarray(column) for column in found]
        found = found or [words[place :: len(fields)] for place in range(len(fields))]
        return [numpy.fromiter(map(self._vertex, column), object) for column in found]

    def vertices(self) -> Values:
        return self.columns("vertices", self.arguments["ids"], ID)[0]

    def ends(self) -> Values:
        words = self.arguments["to"].replace(",", " ").split()
        is_given = words or self.arguments["ends"] or self.arguments["ends_sql"]
        return self.columns("ends", words, ID)[0] if is_given else None

    def _vertex(self, word: str) -> Hashable:
        if self.names is not None and word in self.names:
            return self.names[word]
        try:
            return int(word)
        except (TypeError, ValueError):
            raise InputError(f"Vertex {word!r} is not in the graph") from None


def route(arguments: Namespace, session: Session) -> None:
    asker = Asker(arguments, session)
    starts, ends = asker.columns("pairs", arguments.ids, SOURCE, TARGET)
    hierarchy = asker.hierarchy
    if arguments.details and (arguments.measure or arguments.costs):
        warn("--details has no effect with --costs or --measure.")
    if arguments.measure:
        _write_totals(session, starts, ends, hierarchy.measures(starts, ends, unknown="inf"))
    elif arguments.costs:
        _write_totals(session, starts, ends, (hierarchy.costs(starts, ends, unknown="inf"),))
    else:
        session.write(hierarchy.paths(starts, ends, details=arguments.details))


def matrix(arguments: Namespace, session: Session) -> None:
    asker = Asker(arguments, session)
    starts, ends, hierarchy = asker.vertices(), asker.ends(), asker.hierarchy
    ends = starts if ends is None else ends
    if arguments.measure:
        _write_totals(
            session, starts[:, None], ends, hierarchy.measure_matrix(starts, ends, unknown="inf")
        )
    else:
        _write_totals(
            session, starts[:, None], ends, (hierarchy.cost_matrix(starts, ends, unknown="inf"),)
        )


def _write_totals(
    session: Session, starts: Values, ends: Values, totals: tuple[Values, ...]
) -> None:
    """As in SQL, there is no row for no route, nor from a vertex to itself."""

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

    session.write(RowIterator(Measure, batches) if len(totals) > 1 else RowIterator(Cost, batches))


def via(arguments: Namespace, session: Session) -> None:
    asker = Asker(arguments, session)
    session.write(asker.hierarchy.via(asker.vertices(), arguments.strict))


def reach(arguments: Namespace, session: Session) -> None:
    asker = Asker(arguments, session)
    session.write(
        asker.hierarchy.reach(
            asker.vertices(), arguments.distance, arguments.equicost, arguments.reverse
        )
    )


def nearest(arguments: Namespace, session: Session) -> None:
    asker = Asker(arguments, session)
    starts, ends = asker.vertices(), asker.ends()
    if ends is None:
        raise InputError("Give the ends by --to, --ends or --ends-sql")
    session.write(
        asker.hierarchy.nearest(starts, ends, arguments.k, arguments.max_cost, arguments.reverse)
    )
