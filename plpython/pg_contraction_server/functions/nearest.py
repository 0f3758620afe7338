"""pgr_chNearest."""

from pg_contraction.engine.routing import NearestRows
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery


def nearest(name: str, starts: bytes, ends: bytes, k: int, max_cost: float, reverse: bool) -> Work:
    query = SqlQuery(name)
    ids = query.ids(starts, "start_vids"), query.ids(ends, "end_vids")
    for batch in query.batches(NearestRows(query, *ids, k, max_cost, reverse=reverse)):
        yield arrays.pack(batch, ("rank",) if k == 1 else ())  # SQL fills in a rank of 1
