"""pgr_chAlternatives."""

from pg_contraction.engine.alternatives import AlternativeRows
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery
from pg_contraction_server.session.routes import route_replies


def alternatives(
    name: str,
    given: bytes,
    are_places: bool,
    k: int,
    max_stretch: float,
    max_overlap: float,
    driving_side: str,
    max_distance: float,
) -> Work:
    query = SqlQuery(name)
    stops = query.stops(given, "stops", driving_side, max_distance, are_places=are_places)
    yield from route_replies(query, AlternativeRows(query, stops, k, max_stretch, max_overlap))
