"""Reads the queries besides Edges SQL: changes, points, places, restrictions."""

from array import array
from collections.abc import Iterable, Iterator

from pg_contraction.engine.geometry import read_places
from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import NewCosts
from pg_contraction.engine.turns import Restrictions
from pg_contraction.shared.edge_columns import COST, GEOM, ID, REVERSE_COST, Field
from pg_contraction.shared.side_columns import (
    EDGE_ID,
    FRACTION,
    IDLE_SIDE,
    PATH,
    PID,
    PLACE_FIELDS,
    POINT_FIELDS,
    RESTRICTION_COST,
    RESTRICTION_FIELDS,
    SIDE,
    VIA_VID,
    parse_path,
    parse_via,
)
from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.reader import Batch, read_whole, texts
from pg_contraction_server.reading.user_query import resolve


def changes(settings: Settings, sql: str) -> NewCosts:
    columns = read_whole(settings, resolve(sql), "Changes SQL", (ID, COST, REVERSE_COST))
    return NewCosts(columns[ID], columns[COST], columns.get(REVERSE_COST))


def points(settings: Settings, sql: str, driving_side: str) -> PointColumns:
    columns = read_whole(settings, resolve(sql), "Points SQL", POINT_FIELDS, PLACE_FIELDS)
    if GEOM in columns:
        if SIDE in columns:
            spi.notify(IDLE_SIDE)
        return as_places(columns, driving_side, settings.job())
    count = len(columns[EDGE_ID]) // 8
    pids = array("q", columns.get(PID, range(1, count + 1)))
    sides = texts(columns[SIDE]) if SIDE in columns and count else [b""] * count
    codes = {
        side: side_code(
            side[1:].decode(errors="replace") if side else "b", f"point {pids[sides.index(side)]}"
        )
        for side in dict.fromkeys(sides)
    }
    side_codes = array("q", map(codes.__getitem__, sides))
    return PointColumns(pids, columns[EDGE_ID], columns[FRACTION], side_codes, driving_side)


def as_places(columns: Batch, driving_side: str, job: Job) -> PointColumns:
    pids = array("q", columns[PID]) if PID in columns else None
    found = read_places(columns[GEOM], lambda row: f"place {pids[row] if pids else row + 1}", job)
    return PointColumns.of_places(found, driving_side, pids)


def restrictions(settings: Settings, sql: str) -> Restrictions:
    """Reads a Restrictions SQL.

    `sql` is remembered. To resolve it again would let a prepared statement stand in for it.
    """
    columns = read_whole(settings, sql, "Restrictions SQL", RESTRICTION_FIELDS)
    costs = columns[RESTRICTION_COST]

    def printed(field: Field) -> Iterator[str | None]:
        for text in texts(columns[field]) if costs and field in columns else ():
            yield text[1:].decode("latin-1") if text else None

    vias = {
        row: parse_via(text, row + 1)
        for row, text in enumerate(printed(VIA_VID))
        if text is not None
    }
    paths = _parse_paths(printed(PATH), settings.job())
    return Restrictions(*paths, costs, array("q", vias), array("q", vias.values()))


def _parse_paths(paths: Iterable[str | None], job: Job) -> tuple["array[int]", "array[int]"]:
    """Parses printed arrays such as {4,7} into their ids, and each path's start and end."""
    ids, bounds = array("q"), array("q", [0])
    for row, path in enumerate(paths, 1):
        ids += parse_path(path, row)
        bounds.append(len(ids))
        if row % 10_000 == 0:
            job.check()
            job.check_room(16 * len(ids))
    return ids, bounds
