"""Reads what a question is about: costs, points, and its vertices or places."""

import re
import warnings
from argparse import Namespace
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy

from pg_contraction.cli import places
from pg_contraction.cli.formats.columns import Columns, Request
from pg_contraction.cli.lines import shape_fields
from pg_contraction.cli.places import COORDINATES, OWN_ID, Places
from pg_contraction.cli.plots.canvas import Canvas
from pg_contraction.cli.session import Session
from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.errors import InputError, warn
from pg_contraction.hierarchy import Hierarchy
from pg_contraction.inputs.network import new_job
from pg_contraction.inputs.tables import Values
from pg_contraction.questions.index import load_index
from pg_contraction.results import RowIterator, Table
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, SOURCE, TARGET, Field
from pg_contraction.shared.side_columns import (
    CAPACITY_FIELDS,
    EDGE_ID,
    FRACTION,
    IDLE_SIDE,
    POINT_FIELDS,
    SIDE,
    TRIPS,
)

# The roles whose rows have a start and an end
PAIRED = ("pairs", "trips")


class QueryRunner:
    def __init__(self, arguments: Namespace, session: Session, needs_lines: bool = False) -> None:
        self.arguments, self.session = vars(arguments), session
        self.wants_lines = any(map(self.arguments.get, ("geojson", "lines", "map_file")))
        index = load_index(arguments.hierarchy, new_job(None, None, None))
        self._hierarchy, self.space = Hierarchy(index), index.space
        self._edge_names = index.names.edges.names
        self._has_lines = self._hierarchy.has_geometry
        picture = self.arguments.get("plot")
        if (needs_lines or self.wants_lines or picture is not None) and not self._has_lines:
            raise InputError("The hierarchy has no lines", "55000", hint="Save it with --geometry.")
        self.canvas = None if picture is None else Canvas(picture, index.stored)
        if changes := session.read("costs_from", Request([ID, COST, REVERSE_COST])):
            self._hierarchy.update(changes)
        self.places = Places()
        self._points: dict[str, Values] = self._read("points", POINT_FIELDS)
        self._has_points = bool(self._points)
        if self._points and EDGE_ID.name not in self._points:
            if SIDE.name in self._points:
                warn(f"{IDLE_SIDE.message}.")
            self.places.add_table(self._points, self.space)
            self._points = {}
        vertices = self._hierarchy.vertices
        # A file that Python saved may have text for ids.
        self._names: dict[str, Hashable] | None = None
        if vertices.dtype == object:
            self._names = {str(name): name for name in vertices}

    def hierarchy(self) -> Hierarchy:
        """Returns the hierarchy with the points, once all have been read."""
        points, side = self._points or None, self.arguments.get("driving_side", "b")
        radius, hierarchy = self.arguments.get("max_distance"), self._hierarchy
        missed: Values = []
        if self.places.coordinates:
            radius = MAX_DISTANCE if radius is None else radius
            snapped = hierarchy.snap(self.places.as_table(), max_distance=radius, frame=False)
            points = {name: snapped[name] for name in snapped.columns}
            missed = numpy.setdiff1d(list(self.places.coordinates), -snapped["pid"])
        elif radius is not None:
            warn("--max-distance has no effect without coordinates.")
        if points or side != "b":
            hierarchy = hierarchy.with_points(points, side)
        if len(missed) and self._names is None and numpy.isin(missed, hierarchy.vertices).any():
            # As points without a place, their numbers cannot name vertices with negative ids.
            nowhere = numpy.full(len(missed), numpy.nan)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # snapping has named them
                hierarchy = hierarchy.with_points({"pid": -missed, "x": nowhere, "y": nowhere})
        return hierarchy

    def pairs(self) -> list[Values]:
        return self._columns("pairs", self.arguments["ids"], [SOURCE, TARGET])

    def trips(self) -> dict[str, Values]:
        table = self._read("trips", self._typed([SOURCE, TARGET]), TRIPS)
        amounts = {TRIPS.name: table.pop(TRIPS.name)} if TRIPS.name in table else {}
        sources, targets = self._ids_in("trips", table, [SOURCE, TARGET])
        return {SOURCE.name: sources, TARGET.name: targets} | amounts

    def capacities(self) -> Columns:
        """Reads the capacities, if any. A file that Python saved may have text for their ids."""
        if self._edge_names is None:
            return self.session.read("capacities", Request(CAPACITY_FIELDS))
        fields = [ID._replace(type="text"), *CAPACITY_FIELDS[1:]]
        if table := self.session.read("capacities", Request(fields)):
            names = {str(name): name for name in self._edge_names}
            table[ID.name] = [names.get(text, text) for text in table[ID.name]]
        return table

    def vertices(self) -> Values:
        return self._columns("vertices", self.arguments["ids"], [ID])[0]

    def ends(self) -> Values:
        given = (re.sub(r"\s*,\s*", ",", text).split() for text in self.arguments["to"])
        words = [part for words in given for word in words for part in self._ends_in(word)]
        is_given = words or self.session.is_given("ends")
        return self._columns("ends", words, [ID])[0] if is_given else None

    def one_pair(self) -> list[Hashable]:
        starts, ends = self.pairs()
        if len(starts) != 1:
            raise InputError(f"Give one start and one end, and not {len(starts)} pairs")
        return [*starts.tolist(), *ends.tolist()]

    def given_places(self) -> list[tuple[float, float]]:
        return list(self.places.coordinates.values())

    def write(self, result: RowIterator[Any] | Table[Any]) -> None:
        self.write_rows(result.columns, result.batches())

    def write_rows(self, names: Sequence[str], batches: Iterable[list[Any]]) -> None:
        self.session.write_rows(*self.places.with_own_ids(names, batches))

    def write_lines(
        self,
        names: Sequence[str],
        batches: Iterable[list[Any]],
        legs: tuple[Values, Values] | None = None,
    ) -> None:
        names, batches, attributes = self.places.with_own_ids(names, batches, legs)
        self.session.write_lines(names, batches, self.space, attributes)

    def _ends_in(self, word: str) -> list[str]:
        """Splits a word of --to into ends.

        Two integers are ids, unless neither names anything and they could be a place.
        """
        parts = list(filter(None, word.split(",")))
        if not (self._has_lines and COORDINATES.fullmatch(word)):
            return parts
        if not all(part.lstrip("+-").isdigit() for part in parts):
            return [word]
        are_known = [self._names_something(part) for part in parts]
        if any(are_known) and not all(are_known):
            warn(f"--to {word} is read as two ids. For a place, write {parts[0]}.0,{parts[1]}.")
        return parts if any(are_known) else [word]

    def _names_something(self, word: str) -> bool:
        if int(word) < 0 and (self._has_points or self.places.coordinates):
            return self._has_points or int(word) in self.places.coordinates
        return word in self._names if self._names else int(word) in self._hierarchy.vertices

    def _read(self, role: str, fields: Sequence[Field], *extras: Field) -> Columns:
        """Reads the table of a role, with those optional `extras` that it has.

        If the hierarchy has lines, a table may have places instead of the fields.
        """
        if not self._has_lines:
            return self.session.read(role, Request([*fields, *extras]))
        choices = places.coordinate_fields(self.space, ("1", "2") if role in PAIRED else ("",))

        def narrow(names: list[str]) -> Sequence[Field]:
            if role in PAIRED:
                has_own = SOURCE.name in names or TARGET.name in names
                found = [] if has_own else places.first_present(choices, names)
            elif role == "points":
                has_own = EDGE_ID.name in names or FRACTION.name in names
                found = [] if has_own else places.place_fields(self.space, names)
                found += [SIDE] * bool(found)
            else:
                has_own, found = ID.name in names, places.place_fields(self.space, names)
            if not (found or has_own):
                own = " and ".join(field.name for field in fields if not field.is_optional)
                others = "; ".join(", ".join(field.name for field in pair) for pair in choices)
                others += "" if role in PAIRED else "; or geom"
                hint = f"Places may have the columns {others}."
                raise InputError(f"The {role} have no {own}, and no places", "42703", hint=hint)
            return [*(found or fields), *extras]

        optional = [field._replace(is_optional=True) for pair in choices for field in pair]
        every = [*fields, *extras, *optional, *shape_fields(name=True)]
        return self.session.read(role, Request(every, narrow))

    def _columns(self, role: str, words: list[str], fields: list[Field]) -> list[Values]:
        """Returns the ids of a role, from the command line's words, a file or a query."""
        table = self._read(role, self._typed(fields))
        if bool(table) == bool(words) or len(words) % len(fields):
            form = " ".join(field.name.upper() for field in fields)
            raise InputError(f"Give the {role} once: as {form} ..., by --{role} or by --{role}-sql")
        if words:
            ids = numpy.fromiter(map(self._vertex_or_place, words), object)
            return [ids[first :: len(fields)] for first in range(len(fields))]
        return self._ids_in(role, table, fields)

    def _typed(self, fields: list[Field]) -> list[Field]:
        return fields if self._names is None else [field._replace(type="text") for field in fields]

    def _ids_in(self, role: str, table: Columns, fields: list[Field]) -> list[Values]:
        if list(table) != [field.name for field in fields]:
            return self._of_pairs(table) if role in PAIRED else [self._of_places(role, table)]
        if self._names is None:
            return [numpy.asarray(column) for column in table.values()]
        return [numpy.fromiter(map(self._vertex, column), object) for column in table.values()]

    def _vertex_or_place(self, word: str) -> Hashable:
        match = None if self._names and word in self._names else COORDINATES.fullmatch(word)
        if match is None:
            return self._vertex(word)
        self._refuse_points()
        return int(self.places.add([[float(match[1]), float(match[2])]])[0])

    def _vertex(self, word: Any) -> Hashable:
        if self._names is not None and str(word) in self._names:
            return self._names[str(word)]
        try:
            return int(word)
        except (TypeError, ValueError):
            raise InputError(f"Vertex {word!r} is not in the graph") from None

    def _of_pairs(self, table: Columns) -> list[Values]:
        self._refuse_points()
        numbers = self.places.add(numpy.column_stack(list(table.values())).reshape(-1, 2).tolist())
        return [numbers[::2], numbers[1::2]]

    def _of_places(self, role: str, table: Columns) -> Values:
        if (vertices := self._as_vertices(table)) is not None:
            warn(f"The {role} go by their column id, since they lie at the vertices of those ids.")
            return vertices
        self._refuse_points()
        return self.places.add_table(table, self.space)

    def _as_vertices(self, table: Columns) -> Values:
        """Returns the ids of a table of vertices that also has x and y or a geometry.

        None for places.
        """
        is_map, has_degrees = table.numbers is not None, "x" not in table and len(table) > 2
        if OWN_ID.name not in table or is_map or has_degrees:
            return None
        try:
            ids = numpy.fromiter(map(self._vertex, table[OWN_ID.name]), object)
        except InputError:
            return None
        x, y = numpy.array(places.coordinates_of(table, self.space)).reshape(-1, 2).T
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of places that do not snap
            numbers, points = -1 - numpy.arange(len(ids)), {"x": x, "y": y}
            costs = self._hierarchy.costs(ids, numbers, points=points, unknown="inf")
        return ids if 2 * numpy.count_nonzero(costs == 0) > len(ids) else None

    def _refuse_points(self) -> None:
        if self._has_points:
            raise InputError("Give coordinates or --points, not both")
