"""pgr_chDijkstraCost and pgr_chDijkstraMeasure."""

import math
from array import array

from pg_contraction.engine.routing import (
    CostRows,
)
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.shared_ends import pack_by_start
from pg_contraction_server.session.queries import SqlQuery, query_with_pairs


def one_cost(name: str, start: int, end: int) -> Work:
    """Finds one cost without the columns of `totals`, which take longer than the search."""
    query = SqlQuery(name, is_small=True)
    total = query.router.cost(start, end, query.job, query.points)
    if total == math.inf:
        query.mention_points(array("q", (start, end)))
    yield {"agg_cost": total if total < math.inf else None}


def totals(name: str, starts: bytes, ends: bytes, has_measure: bool) -> Work:
    query, pairs = query_with_pairs(name, starts, ends)
    for batch in query.batches(CostRows(query, pairs, has_measure=has_measure)):
        yield from pack_by_start(batch)
