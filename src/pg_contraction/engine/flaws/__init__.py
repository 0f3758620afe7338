"""The flaws of a network, and the reason why a route is missing."""

import math

from pg_contraction.engine.flaws.connectivity import Connectivity
from pg_contraction.engine.flaws.duplicates import Duplicates
from pg_contraction.engine.flaws.flaw_rows import FlawRows
from pg_contraction.engine.flaws.gaps import Gaps
from pg_contraction.engine.flaws.groups import add_groups
from pg_contraction.engine.flaws.missing_route import MissingRoute
from pg_contraction.engine.flaws.torn_vertices import add_torn_vertices
from pg_contraction.engine.routing import Query
from pg_contraction.engine.runtime import Rows
from pg_contraction.engine.stored import require_all_edges
from pg_contraction.errors import InputError, LimitError
from pg_contraction.shared import flaw_notices, notices
from pg_contraction.shared.flaw_notices import KINDS, MAX_GAP
from pg_contraction.shared.notices import NoticeReceiver

__all__ = ["KINDS", "MAX_GAP", "explain_missing_route", "find_flaws"]


def find_flaws(query: Query, max_gap: float, receiver: NoticeReceiver) -> Rows:
    """Returns rows of `Flaw`, whose first column has indices into `KINDS`."""
    router, job = query.router, query.job
    require_all_edges(router.stored.has_all_edges, "that may have flaws")
    if not 0 <= max_gap < math.inf:
        raise InputError(f"max_gap must be finite and not negative, but is {max_gap}")
    if query.points is not None:
        receiver.notify(notices.idle_points("the flaws of a network"))
    job.begin("finding flaws", 0)
    index = router.location_index
    rows, connectivity = FlawRows(router.road, router.lines, job), Connectivity(router.road, job)
    if connectivity.is_mostly_islands:
        receiver.notify(flaw_notices.no_main_pieces())
    add_groups(rows, connectivity, index.trees if index else ())
    if index:
        duplicates = Duplicates(rows)
        Gaps(rows, duplicates, index.trees, max_gap).add_all()
        add_torn_vertices(rows, max_gap)
    elif max_gap != MAX_GAP:
        receiver.notify(notices.idle_argument("max_gap", "geometry"))
    rows.sort()
    return rows


def explain_missing_route(query: Query, start: int, end: int, receiver: NoticeReceiver) -> None:
    """Gives a notice with the reason why no route joins two ids, which both name something."""
    try:
        cause = MissingRoute(query.locator(), start, end).cause(receiver)
    except LimitError:  # which must not fail a question that has its answer
        cause = flaw_notices.UNKNOWN_CAUSE
    receiver.notify(flaw_notices.no_route(cause, receiver))
