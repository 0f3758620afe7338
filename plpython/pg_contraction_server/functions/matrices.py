"""pgr_chCostArray."""

from pg_contraction.engine.routing import find_totals
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery


def cost_array(name: str, starts: bytes, ends: bytes) -> Work:
    query = SqlQuery(name)
    starts, ends = query.ids(starts, "start_vids"), query.ids(ends or starts, "end_vids")
    head = arrays.matrix_head(len(starts) // 8, len(ends) // 8)
    query.job.check_room(6 * len(starts) * len(ends) // 8)  # with the copies on the way
    yield {"costs": head + find_totals(query, starts, ends, is_product=True).costs}
