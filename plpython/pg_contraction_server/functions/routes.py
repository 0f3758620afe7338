"""pgr_chRoute."""

from pg_contraction.engine.routing import LegRows, Query
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.session.queries import SqlQuery

# Two places with Z and M take no more.
SMALL_ARGUMENT = 120

_has_explained = False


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
    rows = LegRows(query, stops, keep_direction=keep_direction)
    for batch in query.batches(rows):
        yield from arrays.each_row(batch)
    if not _has_explained and (missing := rows.missing_route()):
        _explain(query, *missing)


def _explain(query: SqlQuery, start: int, end: int) -> None:
    """Says why a route is missing. That reads the whole network, so a connection does it once."""
    from pg_contraction.engine.flaws import explain_missing_route

    global _has_explained
    whole = Query(query.router, Settings().job(), query.points)
    explain_missing_route(whole, start, end, query.receiver)
    _has_explained = True
