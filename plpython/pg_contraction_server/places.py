"""The questions that take places or give lines."""

import math
from itertools import pairwise
from typing import NamedTuple, cast

from pg_contraction.engine.geometry import PLACE, read_places
from pg_contraction.engine.routing import Points
from pg_contraction.engine.runtime import Batch, Blobs, Column, Job, Lists, Values
from pg_contraction_server import arrays, points
from pg_contraction_server.asking import mention_points, open_asked
from pg_contraction_server.opened import OpenHierarchy
from pg_contraction_server.replies import Work
from pg_contraction_server.settings import SMALL_JOB, Settings

# Two places with Z and M take no more.
SMALL_ARGUMENT = 120


class Stops(NamedTuple):
    ids: Values
    points: Points | None


def snap(name: str, places: bytes, max_distance: float) -> Work:
    """`places` has the pids, and then a place for each."""
    opened, job = open_asked(name), Settings().job()
    pids = arrays.split(places, 1 + PLACE.size // 8)[0]
    rows = opened.router.snap_rows(
        pids,
        memoryview(places)[len(pids) :],
        max_distance,
        job,
        points.PointNoticeReceiver(opened.table),
    )
    for batch in opened.batches(rows):
        yield arrays.pack(batch, ("x", "y"))


def route(
    name: str,
    given: bytes,
    are_places: bool,
    driving_side: str,
    keeps_direction: bool,
    max_distance: float,
) -> Work:
    is_one_leg = len(given) <= (SMALL_ARGUMENT if are_places else arrays.VALUES_START + 16)
    opened, job = open_asked(name), SMALL_JOB if is_one_leg else Settings().job()
    stops = _stops(opened, given, are_places, "stops", driving_side, max_distance, job)
    for batch in opened.batches(
        opened.router.leg_rows(stops.ids, keeps_direction, job, stops.points)
    ):
        yield from _legs(batch)


def _legs(batch: Batch) -> Work:
    """A leg takes far longer to find than a row takes to return, so each is a reply."""
    edges, lines = cast(Lists, batch["edges"]), cast(Blobs, batch["line"])
    ids = arrays.numbers(edges.values)
    for number, cost, measure, own_edges, line in zip(
        arrays.numbers(batch["leg"]),
        cast(Column, batch["agg_cost"]).view().cast("d"),
        cast(Column, batch["agg_measure"]).view().cast("d"),
        pairwise(arrays.numbers(edges.bounds)),
        lines.values(),
        strict=True,
    ):
        yield {
            "leg": number,
            "agg_cost": cost,
            "agg_measure": None if math.isnan(measure) else measure,
            "edges": arrays.as_array(ids[slice(*own_edges)].cast("B")),
            "line": line or None,
        }


def reached_edges(
    name: str,
    given: bytes,
    are_places: bool,
    distance: float,
    equicost: bool,
    reverse: bool,
    max_distance: float,
) -> Work:
    opened, job = open_asked(name), Settings().job()
    roots = _stops(opened, given, are_places, "roots", "b", max_distance, job)
    rows = opened.router.stretch_rows(roots.ids, distance, equicost, reverse, job, roots.points)
    yield from map(arrays.pack, opened.batches(rows))


def _stops(
    opened: OpenHierarchy,
    given: bytes,
    are_places: bool,
    argument: str,
    driving_side: str,
    max_distance: float,
    job: Job,
) -> Stops:
    """Places come as `array_send` gives them, and ids as for any other question."""
    places = None
    if are_places:
        places = read_places(arrays.sent_argument(given, argument), _place_name, job)
    own, receiver = opened.extras and opened.extras.points, points.PointNoticeReceiver(opened.table)
    columns = opened.router.stops(places, own, driving_side, max_distance, receiver)
    located = opened.points
    if columns:
        located = points.locate(opened.router, opened.table, columns, job, max_distance)
    if columns and are_places:
        return Stops(columns.ids, located)
    ids = arrays.ids(given, argument)
    mention_points(opened, job, ids)
    return Stops(ids, located)


def _place_name(row: int) -> str:
    return f"place {row + 1}"
