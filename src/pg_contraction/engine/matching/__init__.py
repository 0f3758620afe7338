"""Matches GPS traces to the roads, by the hidden Markov model of Newson and Krumm.

`matcher` thins a trace into observations, and `candidates` lists where on the roads each may be.
`links` finds the routes between those, `viterbi` chooses among them, and `matched_route` holds the
result, on which `matcher` then puts each fix.
"""

import math
from collections.abc import Iterable, Iterator
from functools import partial

from pg_contraction.engine.geometry import MAX_DISTANCE, PLACE
from pg_contraction.engine.matching.fixes import Fixes, in_rounds
from pg_contraction.engine.matching.match_rows import MatchRows
from pg_contraction.engine.matching.matcher import Matches
from pg_contraction.engine.routing import Query
from pg_contraction.engine.runtime import Rows, share_out
from pg_contraction.errors import InputError
from pg_contraction.shared import notices
from pg_contraction.shared.notices import NoticeReceiver

__all__ = ["Fixes", "match_traces"]


def match_traces(
    query: Query, batches: Iterable[Fixes], accuracy: float, receiver: NoticeReceiver
) -> Iterator[Rows]:
    """Gives rows of `MatchedFix` for one share of the traces after another.

    `accuracy` is for the fixes whose own is NaN. A fix that is not matched has the piece 0.
    """
    index, job = query.router.require_location_index(), query.job
    if not 0 < accuracy < math.inf:
        raise InputError(f"accuracy must be finite and above 0, but is {accuracy}")
    if query.points is not None:
        receiver.notify(notices.idle_points("matching"))
    first, done, matched = b"", 0, 0
    for shares in in_rounds(batches, job):
        job.begin(f"matching, after {done:,} fixes", 0)
        for share in shares:
            index.require_own_system(share.places, share.seqs, "Fix", receiver)
        first = first or bytes(shares[0].places[: PLACE.size])
        tasks = [partial(Matches, query.router, share, accuracy) for share in shares]
        for share, matches in zip(shares, share_out(job, tasks), strict=True):
            done, matched = done + share.size, matched + matches.matched_count
            yield MatchRows(matches, share.trace_ids, share.seqs, job)
    if done and not matched:
        x, y, _ = PLACE.unpack(first)
        cause = index.cause_of_miss((x, y), MAX_DISTANCE, notices.ACCURACY_HINT, job, receiver)
        receiver.notify(notices.nothing_matched(cause))
