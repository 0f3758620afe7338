"""Lines: reading them, storing and indexing them, and snapping places to them.

Its kernels are imported late, so that a hierarchy without geometry pays nothing.
"""

import struct
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from pg_contraction.engine.geometry.faults import parts_apart
from pg_contraction.engine.runtime import Job, Values
from pg_contraction.errors import InputError
from pg_contraction.shared import notices, reference_systems
from pg_contraction.shared.notices import NoticeReceiver

if TYPE_CHECKING:
    from pg_contraction.engine.geometry.line_list import LineList

__all__ = [
    "MAX_DISTANCE",
    "NO_PLACE",
    "PLACE",
    "Geometry",
    "as_list",
    "new_line_list",
    "read_places",
    "require_one_system",
]

MAX_DISTANCE = 1000.0
# x, y and the SRID. A list of places is such records, one after another.
PLACE = struct.Struct("=ddd")
NO_PLACE = PLACE.pack(0, 0, -1)


class Geometry(NamedTuple):
    """Lines that have been read, and what their coordinates mean."""

    lines: "LineList"
    srid: int
    is_geographic: bool
    definition: str = ""  # of the reference system

    def check(self, receiver: NoticeReceiver) -> None:
        if self.is_geographic and self.lines.first_off_the_globe:
            raise InputError(
                f"The geometry of {self.lines.first_off_the_globe} has a coordinate that is no"
                " longitude and latitude",
                detail=f"SRID {self.srid} is geographic.",
                hint="Are x and y swapped, or is the SRID wrong? The longitude comes first.",
            )
        if self.lines.first_joined_at_180 and not self.is_geographic:
            raise parts_apart().of(self.lines.first_joined_at_180)
        if self.lines.missing.count:
            receiver.notify(notices.missing_lines(self.lines.missing))
        if self.lines.with_no_data.count:
            receiver.notify(notices.no_data_coordinates(self.lines.with_no_data))
        looks_geographic = self.lines.first_name and not self.lines.first_off_the_globe
        if looks_geographic and not (self.srid or self.definition or self.is_geographic):
            receiver.notify(notices.no_srid(receiver))

    def mention_floors(self, receiver: NoticeReceiver) -> None:
        """Says that a hierarchy stores its lines flat, if some lie above others."""
        if self.lines.has_z:
            from pg_contraction.engine.geometry.floors import first_above_another

            if found := first_above_another(self.lines, self.is_geographic):
                receiver.notify(notices.stored_flat(found))


def require_one_system(lines: "LineList", definition_of: Callable[[int], str]) -> None:
    """Raises if the lines have several SRIDs, other than 3-D forms of one system."""
    for srid, name in lines.other_srids.items():
        if not reference_systems.differ_only_in_z(definition_of(srid), definition_of(lines.srid)):
            raise InputError(
                f"The geometry of {name} has SRID {srid},"
                f" but that of {lines.first_name} has SRID {lines.srid}",
                hint="ST_Transform or ST_SetSRID makes them agree.",
            )


def as_list(values: Iterable[bytes | None]) -> bytes:
    """Geometries as the readers take them."""
    return b"".join(len(value or b"").to_bytes(4, "big") + (value or b"") for value in values)


def new_line_list(job: Job, are_edges: bool, keeps_z: bool = False) -> "LineList":
    from pg_contraction.engine.geometry.line_list import LineList

    return LineList(job, are_edges, keeps_z)


def read_places(values: Values, name_of: Callable[[int], str], job: Job) -> bytes:
    """Reads a list of geometries as places.

    `name_of` takes an index among the values, and says what messages call it.
    """
    from pg_contraction.engine.geometry import shape_reader

    return shape_reader.read_places(values, name_of, job)
