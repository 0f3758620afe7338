"""pgr_chRoute."""

from pg_contraction.engine.routing import LegRows
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery
from pg_contraction_server.session.routes import route_replies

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
    yield from route_replies(query, LegRows(query, stops, keep_direction=keep_direction))
