"""pgr_chReachedEdges."""

from pg_contraction.engine.routing import StretchRows
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery


def reached_edges(
    name: str,
    given: bytes,
    are_places: bool,
    distance: float,
    equicost: bool,
    reverse: bool,
    max_distance: float,
) -> Work:
    query = SqlQuery(name)
    roots = query.stops(given, "roots", "b", max_distance, are_places=are_places)
    rows = StretchRows(query, roots, distance, equicost=equicost, reverse=reverse)
    yield from map(arrays.pack, query.batches(rows))
