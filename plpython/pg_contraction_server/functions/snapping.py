"""pgr_chSnap."""

from pg_contraction.engine.geometry import PLACE
from pg_contraction.shared.edge_columns import GEOM
from pg_contraction.shared.side_columns import PID
from pg_contraction_server.postgres import arrays, planning
from pg_contraction_server.postgres.replies import Reply, Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.reader import read_whole
from pg_contraction_server.reading.side_queries import as_places
from pg_contraction_server.reading.user_query import resolve
from pg_contraction_server.session.queries import SqlQuery


@planning.one_reply
def places(sql: str) -> Reply:
    """Reads a Places SQL, and returns the pids and then the places."""
    settings = Settings()
    found = as_places(
        read_whole(settings, resolve(sql), "Places SQL", (PID, GEOM)), "b", settings.job()
    )
    return {"columns": b"".join([found.pids, found.places])}


def snap(name: str, places: bytes, max_distance: float) -> Work:
    """Snaps what `places` has returned."""
    query, pids = SqlQuery(name), arrays.split(places, 1 + PLACE.size // 8)[0]
    rows = query.router.require_location_index().snap_rows(
        pids, memoryview(places)[len(pids) :], max_distance, query.job, query.receiver
    )
    for batch in query.batches(rows):
        yield arrays.pack(batch, ("x", "y"))
