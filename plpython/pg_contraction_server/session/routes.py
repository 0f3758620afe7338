"""Returns routes, and says once in a connection why one is missing."""

from typing import TYPE_CHECKING

from pg_contraction.engine.routing import LegRows, Query
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.session.queries import SqlQuery

if TYPE_CHECKING:
    from pg_contraction.engine.alternatives import AlternativeRows

_has_explained = False


def route_replies(query: SqlQuery, rows: "LegRows | AlternativeRows") -> Work:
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
