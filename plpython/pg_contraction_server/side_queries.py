"""Reads the queries besides Edges SQL: combinations, changes, points, places, restrictions."""

from array import array
from collections.abc import Iterator

from pg_contraction.engine.geometry import read_places
from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.turns import Restrictions
from pg_contraction.shared.edge_columns import COST, GEOM, ID, REVERSE_COST, SOURCE, TARGET, Field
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
    parse_paths,
    parse_via,
)
from pg_contraction_server import planning, spi
from pg_contraction_server.extras import Costs
from pg_contraction_server.reader import Batch, read_whole, texts
from pg_contraction_server.replies import Reply
from pg_contraction_server.settings import Settings
from pg_contraction_server.user_query import COMBINATIONS, resolve


@planning.one_reply
def combinations(sql: str) -> Reply:
    """The starts, and then the ends."""
    columns = read_whole(Settings(), resolve(sql), COMBINATIONS, (SOURCE, TARGET))
    return {"columns": columns[SOURCE] + columns[TARGET]}


def changes(settings: Settings, sql: str) -> Costs:
    columns = read_whole(settings, resolve(sql), "Changes SQL", (ID, COST, REVERSE_COST))
    return Costs(columns[ID], columns[COST], columns.get(REVERSE_COST))


def points(settings: Settings, sql: str, driving_side: str) -> PointColumns:
    columns = read_whole(settings, resolve(sql), "Points SQL", POINT_FIELDS, PLACE_FIELDS)
    if GEOM in columns:
        if SIDE in columns:
            spi.notify(IDLE_SIDE)
        return _places(columns, driving_side, settings.job())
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


@planning.one_reply
def places(sql: str) -> Reply:
    """The pids, and then the places."""
    settings = Settings()
    found = _places(
        read_whole(settings, resolve(sql), "Places SQL", (PID, GEOM)), "b", settings.job()
    )
    return {"columns": b"".join([found.pids, found.places])}


def _places(columns: Batch, driving_side: str, job: Job) -> PointColumns:
    pids = array("q", columns[PID]) if PID in columns else None
    found = read_places(columns[GEOM], lambda row: f"place {pids[row] if pids else row + 1}", job)
    return PointColumns.of_places(found, driving_side, pids)


def restrictions(settings: Settings, sql: str) -> Restrictions:
    """`sql` is remembered. To resolve it again would let a prepared statement stand in for it."""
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
    paths = parse_paths(printed(PATH), settings.job())
    return Restrictions(*paths, costs, array("q", vias), array("q", vias.values()))
