"""Points as they are given: on edges, or as places that are yet to snap."""

from array import array
from typing import NamedTuple

from pg_contraction.engine.geometry import NO_PLACE, PLACE
from pg_contraction.engine.runtime import Values
from pg_contraction.errors import InputError


class PointColumns(NamedTuple):
    """The columns of points: int64 pids, edge ids and sides, and float64 fractions.

    Sides come from `side_code`. `places` has no bytes, or a record for each row. A row with a place
    needs no more than its pid.
    """

    pids: Values
    edge_ids: Values
    fractions: Values
    sides: Values
    driving_side: str
    places: Values = b""

    @classmethod
    def of_places(
        cls, places: bytes, driving_side: str, pids: Values | None = None
    ) -> "PointColumns":
        """Returns points for places. Without pids, they are numbered from 1."""
        count = len(places) // PLACE.size
        unused = bytes(8 * count)
        pids = array("q", range(1, count + 1)) if pids is None else pids
        return cls(pids, unused, unused, unused, driving_side, places)

    @property
    def ids(self) -> "array[int]":
        """The ids by which questions name the points."""
        return array("q", (-pid for pid in memoryview(self.pids).cast("B").cast("q")))

    def then(self, later: "PointColumns") -> "PointColumns":
        """Returns both lists of points as one.

        Later points win, and so does a later driving side other than b.
        """
        has_places = any(memoryview(side.places).nbytes for side in (self, later))
        mine, theirs = self._as_bytes(has_places), later._as_bytes(has_places)
        replaced, old_pids = set(array("q", theirs[0])), array("q", mine[0])
        kept = [row for row, pid in enumerate(old_pids) if pid not in replaced]
        if len(kept) < len(old_pids):
            mine = [_rows_of(column, len(column) // len(old_pids), kept) for column in mine]
        pids, edge_ids, fractions, sides, places = map(bytes.__add__, mine, theirs)
        is_unsaid = side_code(later.driving_side, "driving_side") == ord("b")
        driving_side = (self if is_unsaid else later).driving_side
        return PointColumns(pids, edge_ids, fractions, sides, driving_side, places)

    def _as_bytes(self, has_places: bool) -> list[bytes]:
        *columns, places = (bytes(memoryview(column)) for column in (*self[:4], self.places))
        return [*columns, places or NO_PLACE * (len(columns[0]) // 8 * has_places)]


def _rows_of(column: bytes, size: int, rows: list[int]) -> bytes:
    return b"".join(column[size * row : size * (row + 1)] for row in rows)


def side_code(side: object, owner: str) -> int:
    """Returns the code of r, l or b. `owner` is what a message calls the one that has the side."""
    if not isinstance(side, str) or side.strip().lower() not in ("r", "l", "b"):
        raise InputError(f"Invalid side {side!r:.50} for {owner}", hint="Use r, l or b.")
    return ord(side.strip().lower())
