"""pgr_chRoute."""

import math
from itertools import pairwise
from typing import cast

from pg_contraction.engine.routing import (
    LegRows,
)
from pg_contraction.engine.runtime import Batch, Blobs, Column, Lists
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery

# Two places with Z and M take no more.
SMALL_ARGUMENT = 120


def route(
    name: str,
    given: bytes,
    are_places: bool,
    driving_side: str,
    keep_direction: bool,
    max_distance: float,
) -> Work:
    is_one_leg = len(given) <= (SMALL_ARGUMENT if are_places else arrays.VALUES_START + 16)
    query = SqlQuery(name, is_small=is_one_leg)
    stops = query.stops(given, "stops", driving_side, max_distance, are_places=are_places)
    for batch in query.batches(LegRows(query, stops, keep_direction=keep_direction)):
        yield from _legs(batch)


def _legs(batch: Batch) -> Work:
    """Gives each leg of a batch as a reply of its own.

    A leg takes far longer to find than a row takes to return.
    """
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
