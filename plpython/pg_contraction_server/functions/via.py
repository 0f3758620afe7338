"""pgr_chDijkstraVia."""

from pg_contraction.engine.routing import via_rows
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery


def via(name: str, stops: bytes, strict: bool) -> Work:
    query = SqlQuery(name)
    rows = via_rows(query, query.ids(stops, "via_vids"), strict=strict)
    yield from map(arrays.pack, query.batches(rows))
