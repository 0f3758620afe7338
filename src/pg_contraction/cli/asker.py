"""Reads what a question is about: costs, points, and its vertices or coordinates."""

import re
from argparse import Namespace
from collections.abc import Hashable, Sequence
from typing import Any

import numpy

from pg_contraction.cli.lines import shape_fields
from pg_contraction.cli.session import Session
from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError, warn
from pg_contraction.hierarchy import Hierarchy, load
from pg_contraction.inputs import places
from pg_contraction.inputs.columns import as_numbers
from pg_contraction.inputs.crs import space_of
from pg_contraction.inputs.tables import Values, as_table
from pg_contraction.shared.edge_columns import (
    COST,
    ID,
    REVERSE_COST,
    SOURCE,
    TARGET,
    Field,
    find_columns,
)
from pg_contraction.shared.side_columns import IDLE_SIDE, PID, POINT_FIELDS, SIDE

NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
COORDINATES = re.compile(f"{NUMBER},{NUMBER}")
PLACE_FIELDS = [PID, *(Field(name, "float8") for name in "xy"), *shape_fields(True)]
PAIR_FIELDS = [Field(name, "float8") for name in ("x1", "y1", "x2", "y2")]


class Asker:
    """Coordinates become points, which are numbered as they come unless they have pids."""

    def __init__(self, arguments: Namespace, session: Session) -> None:
        self.arguments, self.session = vars(arguments), session
        self.wants_lines = bool(self.arguments.get("geojson") or self.arguments.get("lines"))
        self._hierarchy: Hierarchy = load(arguments.hierarchy)
        self._has_lines = self._hierarchy.has_geometry
        if self.wants_lines and not self._has_lines:
            raise InputError("The hierarchy has no lines", "55000", hint="Save it with --geometry.")
        if changes := self._read("costs_from", [ID, COST, REVERSE_COST]):
            self._hierarchy.update(changes)
        # By their ids
        self.places: dict[int, tuple[float, float]] = {}
        self._points = self._read_either("points", POINT_FIELDS, [*PLACE_FIELDS, SIDE])
        self._has_points = bool(self._points)
        if self._points and "edge_id" not in self._points:
            if SIDE.name in self._points:
                warn(f"{IDLE_SIDE.message}.")
            self._add_table(self._points)
            self._points = {}
        vertices = self._hierarchy.vertices
        # A file that Python saved may have text for ids.
        self._names: dict[str, Hashable] | None = None
        if vertices.dtype == object:
            self._names = {str(name): name for name in vertices}

    def hierarchy(self) -> Hierarchy:
        """With the points, once all have been read."""
        points, side = self._points or None, self.arguments["driving_side"]
        radius = self.arguments["max_distance"]
        if self.places:
            x, y = numpy.array(list(self.places.values())).T
            given = {"pid": -numpy.array(list(self.places)), "x": x, "y": y}
            radius = MAX_DISTANCE if radius is None else radius
            snapped = self._hierarchy.snap(given, max_distance=radius, frame=False)
            points = {name: snapped[name] for name in snapped.columns}
        elif radius is not None:
            warn("--max-distance has no effect without coordinates.")
        return (
            self._hierarchy.with_points(points, side) if points or side != "b" else self._hierarchy
        )

    def pairs(self) -> list[Values]:
        return self._columns("pairs", self.arguments["ids"], [SOURCE, TARGET], PAIR_FIELDS)

    def vertices(self) -> Values:
        return self._columns("vertices", self.arguments["ids"], [ID], PLACE_FIELDS)[0]

    def ends(self) -> Values:
        words = self.arguments["to"].replace(",", " ").split()
        is_given = words or self.arguments["ends"] or self.arguments["ends_sql"]
        return self._columns("ends", words, [ID], PLACE_FIELDS)[0] if is_given else None

    def _read(self, role: str, fields: Sequence[Field]) -> dict[str, Values]:
        return self.session.read(role, self.arguments[role], self.arguments[f"{role}_sql"], fields)

    def _read_either(
        self, role: str, fields: Sequence[Field], otherwise: Sequence[Field]
    ) -> dict[str, Values]:
        """If the hierarchy has lines, a table that lacks the first fields may have the others."""
        if not self._has_lines or (self.arguments[role] or self.arguments[f"{role}_sql"]) is None:
            return self._read(role, fields)
        either = dict.fromkeys(field._replace(is_optional=True) for field in [*fields, *otherwise])
        found = self._read(role, list(either))
        needed = [field.name for field in fields if not field.is_optional]
        has_own = any(name in found for name in needed)
        # A map's features have ids of their own.
        is_a_map = needed == [ID.name] and any(hasattr(column, "crs") for column in found.values())
        if found and (is_a_map or not has_own):
            return {name: column for name, column in found.items() if name not in needed}
        if needed == [ID.name] and len(found) > 1:
            warn(f"The {role} go by their column id. To go by their coordinates, call that pid.")
        return {field.name: found[field.name] for field in find_columns(list(found), fields)}

    def _columns(
        self, role: str, words: list[str], fields: list[Field], otherwise: Sequence[Field]
    ) -> list[Values]:
        """From the words of the command line, which take turns, or from a file or a query."""
        if self._names is not None:
            fields = [field._replace(type="text") for field in fields]
        table = self._read_either(role, fields, otherwise)
        if bool(table) == bool(words) or len(words) % len(fields):
            form = " ".join(field.name.upper() for field in fields)
            raise InputError(f"Give the {role} once: as {form} ..., by --{role} or by --{role}-sql")
        if table and fields[0].name not in table:
            return self._add_pairs(table) if len(fields) == 2 else [self._add_table(table)]
        if table and self._names is None:
            return [numpy.asarray(column) for column in table.values()]
        if table:
            return [numpy.fromiter(map(self._vertex, column), object) for column in table.values()]
        ids = numpy.fromiter(map(self._vertex_or_place, words), object)
        return [ids[place :: len(fields)] for place in range(len(fields))]

    def _vertex_or_place(self, word: str) -> Hashable:
        match = None if self._names and word in self._names else COORDINATES.fullmatch(word)
        if match is None:
            return self._vertex(word)
        return int(self._add_places([[float(match[1]), float(match[2])]], None)[0])

    def _vertex(self, word: str) -> Hashable:
        if self._names is not None and word in self._names:
            return self._names[word]
        try:
            return int(word)
        except (TypeError, ValueError):
            raise InputError(f"Vertex {word!r} is not in the graph") from None

    def _add_pairs(self, table: dict[str, Values]) -> list[Values]:
        columns = [table[field.name] for field in find_columns(list(table), PAIR_FIELDS)]
        ids = self._add_places(numpy.column_stack(columns).reshape(-1, 2).tolist(), None)
        return [ids[::2], ids[1::2]]

    def _add_table(self, columns: dict[str, Values]) -> Values:
        table = as_table(columns)
        found = table and places.of_table(columns, table, space_of(self._hierarchy.crs), Job())
        if found is None:
            raise InputError("The table has no ids, no x and y, and no geom", "42703")
        records = numpy.frombuffer(found).reshape(-1, 3)
        for srid in set(records[:, 2].tolist()) - {0, self._hierarchy.crs}:
            raise InputError(
                f"The places have SRID {srid:.0f}, but the lines have {self._hierarchy.crs}"
            )
        pids = as_numbers(PID, columns[PID.name], 0).tolist() if PID.name in columns else None
        return self._add_places(records[:, :2].tolist(), pids)

    def _add_places(self, coordinates: list[Any], pids: list[int] | None) -> Values:
        if self._has_points and (self.places or "edge_id" in self._points):
            raise InputError("Give coordinates or --points, not both")
        first = 1 - min(self.places, default=0)
        ids = [-pid for pid in pids or range(first, first + len(coordinates))]
        for name, (x, y) in zip(ids, coordinates, strict=True):
            if str(self.places.setdefault(name, (x, y))) != str((x, y)):  # as text, NaN is itself
                raise InputError(f"Point {-name} is given at two places")
        return numpy.array(ids, "int64")
