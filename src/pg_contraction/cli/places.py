"""The places of a question: which columns hold them, their numbers as points, and their ids."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy

from pg_contraction.cli.formats.columns import Attribute
from pg_contraction.cli.lines import as_id_column, shape_fields
from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError
from pg_contraction.inputs.columns import as_numbers
from pg_contraction.inputs.crs import Space
from pg_contraction.inputs.places import coordinate_names, of_table
from pg_contraction.inputs.shapes import usual_name
from pg_contraction.inputs.tables import InputTable, Values
from pg_contraction.shared.edge_columns import Field
from pg_contraction.shared.side_columns import PID

NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
COORDINATES = re.compile(f"{NUMBER},{NUMBER}")
OWN_ID = Field("id", "text", is_optional=True)


def coordinate_fields(space: Space, suffixes: Sequence[str] = ("",)) -> list[list[Field]]:
    """Returns the sets of columns that may hold places.

    A blank coordinate is a place that is missing.
    """
    return [
        [
            Field(name + suffix, "float8", is_optional=False, default=math.nan)
            for suffix in suffixes
            for name in pair
        ]
        for pair in coordinate_names(space)
    ]


def first_present(choices: list[list[Field]], names: list[str]) -> list[Field]:
    return next((fields for fields in choices if all(field.name in names for field in fields)), [])


def place_fields(space: Space, names: list[str]) -> list[Field]:
    """Returns the fields that hold the places of a table with these columns.

    There are none if it has no places.
    """
    where = (
        shape_fields(name=True)
        if usual_name(names)
        else first_present(coordinate_fields(space), names)
    )
    return [*where, PID, OWN_ID] if where else []


def coordinates_of(columns: dict[str, Values], space: Space) -> list[list[float]]:
    table = InputTable(list(columns), lambda name: columns[str(name)])
    found = of_table(columns, table, space, Job())
    records = numpy.frombuffer(found or b"").reshape(-1, 3)
    for srid in map(int, set(records[:, 2].tolist()) - {0}):
        if not Space(srid).is_one_with(space):
            raise InputError(f"The places have SRID {srid}, but the lines have {space}")
    coordinates: list[list[float]] = records[:, :2].tolist()
    return coordinates


class Places:
    """The places of one question.

    They become points, which are numbered as they come unless they have pids.
    """

    def __init__(self) -> None:
        # By the points' negative numbers
        self.coordinates: dict[int, tuple[float, float]] = {}
        self.own_ids: dict[int, Any] = {}

    def add(self, coordinates: list[Any], pids: list[int] | None = None) -> Values:
        first = 1 - min(self.coordinates, default=0)
        numbers = [-pid for pid in pids or range(first, first + len(coordinates))]
        for number, (x, y) in zip(numbers, coordinates, strict=True):
            # As text, NaN is itself.
            if str(self.coordinates.setdefault(number, (x, y))) != str((x, y)):
                raise InputError(f"Point {-number} is given at two places")
        return numpy.array(numbers, "int64")

    def add_table(self, columns: dict[str, Values], space: Space) -> Values:
        pids = as_numbers(PID, columns[PID.name], 0).tolist() if PID.name in columns else None
        numbers = self.add(coordinates_of(columns, space), pids)
        if OWN_ID.name in columns:
            ids = as_id_column(Attribute(list(columns[OWN_ID.name]))).values
            self.own_ids.update(zip(numbers.tolist(), ids, strict=True))
        return numbers

    def as_table(self) -> dict[str, Values]:
        x, y = numpy.array(list(self.coordinates.values())).T
        return {PID.name: -numpy.array(list(self.coordinates)), "x": x, "y": y}

    def with_own_ids(
        self,
        names: Sequence[str],
        batches: Iterable[list[Any]],
        legs: tuple[Values, Values] | None = None,
    ) -> tuple[Sequence[str], Iterable[list[Any]], dict[str, Attribute]]:
        """Returns a result with start_id and end_id after its own columns, if any place has an id.

        `legs` has the starts and the ends of rows that go by their leg's number alone.
        """
        if not self.own_ids:
            return names, batches, {}
        sides = [side for side in ("start", "end") if legs or f"{side}_vid" in names]
        end = len(names) - (names[-1] == "line")

        def extended() -> Iterator[list[Any]]:
            for batch in batches:
                if legs:
                    numbers = [numpy.asarray(stops)[batch[0] - 1] for stops in legs]
                else:
                    numbers = [batch[names.index(f"{side}_vid")] for side in sides]
                ids = [
                    numpy.fromiter(map(self.own_ids.get, own.tolist()), object) for own in numbers
                ]
                yield [*batch[:end], *ids, *batch[end:]]

        added = {f"{side}_id": Attribute(list(self.own_ids.values())) for side in sides}
        return [*names[:end], *added, *names[end:]], extended(), added
