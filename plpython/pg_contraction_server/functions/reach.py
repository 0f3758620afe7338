"""pgr_chDrivingDistance."""

from pg_contraction.engine.routing import ReachRows
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.shared_ends import pack_by_start
from pg_contraction_server.session.queries import SqlQuery


def reach(name: str, roots: bytes, distance: float, equicost: bool, reverse: bool) -> Work:
    query = SqlQuery(name)
    ids = query.ids(roots, "root_vids")
    for batch in query.batches(ReachRows(query, ids, distance, equicost=equicost, reverse=reverse)):
        yield from pack_by_start(batch)
