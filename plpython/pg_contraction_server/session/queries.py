"""Begins a question to a hierarchy, which it names or gives as a value from pgr_chWith."""

from array import array
from collections.abc import Iterable, Iterator

from pg_contraction.engine.geometry import read_places
from pg_contraction.engine.routing import Pairs, Query
from pg_contraction.engine.runtime import Batch, Values
from pg_contraction.shared import notices
from pg_contraction_server.postgres import arrays, names, spi
from pg_contraction_server.postgres.settings import SMALL_JOB, Settings
from pg_contraction_server.session import overrides, registry
from pg_contraction_server.session.points import PointNoticeReceiver

# These need no more than one pair does, and can do without the settings.
FEW_COMBINATIONS = 4

_has_mentioned_points = False


class SqlQuery(Query):
    """A question from SQL. One that `is_small` saves the time that reading the settings takes."""

    def __init__(self, name: str, *, is_small: bool = False) -> None:
        given = overrides.of_value(name) if names.is_value(name) else None
        self._opened = registry.open_hierarchy(given.name if given else name, given)
        job = SMALL_JOB if is_small else Settings().job()
        super().__init__(self._opened.router, job, self._opened.overrides.points)

    @property
    def receiver(self) -> PointNoticeReceiver:
        return PointNoticeReceiver(self._opened.table)

    def require_customizable(self) -> None:
        self._opened.require_customizable()

    def batches(self, rows: Iterable[Batch]) -> Iterator[Batch]:
        return self._opened.batches(rows)

    def ids(self, argument: bytes, name: str) -> bytes:
        """Returns the ids in an array argument, which messages call `name`."""
        ids = arrays.ids(argument, name)
        self.mention_points(ids)
        return ids

    def stops(
        self,
        argument: bytes,
        name: str,
        driving_side: str,
        max_distance: float,
        *,
        are_places: bool,
    ) -> Values:
        """Returns the ids of stops or roots. Places come as `array_send` gives them."""
        places, given = None, self._opened.overrides.current
        if are_places:
            sent = arrays.sent_argument(argument, name)
            places = read_places(sent, lambda row: f"place {row + 1}", self.job)
        own = given.points if given else None
        ids = self.resolve_stops(places, own, driving_side, max_distance, self.receiver)
        return self.ids(argument, name) if ids is None else ids

    def mention_points(self, ids: Values) -> None:
        """Says, once in a connection, if one of the ids was probably meant for a point."""
        global _has_mentioned_points
        if not _has_mentioned_points and (unknown := self.unknown_negative_id(ids)) is not None:
            _has_mentioned_points = True
            spi.notify(notices.unknown_negative_id(unknown))


def query_with_pairs(name: str, starts: bytes, ends: bytes) -> tuple[SqlQuery, Pairs]:
    """Begins a question about pairs. Without `ends`, `starts` has the columns of combinations."""
    first: bytes | memoryview
    last: bytes | memoryview
    if ends:
        first, last = arrays.ids(starts, "of starts"), arrays.ids(ends, "of ends")
    else:
        first, last = arrays.split(starts, 2)
    is_small = len(first) == len(last) == 8 if ends else 0 < len(first) <= 8 * FEW_COMBINATIONS
    query = SqlQuery(name, is_small=is_small)
    if not is_small or min(array("q", b"".join([first, last]))) < 0:
        query.mention_points(first)
        query.mention_points(last)
    return query, Pairs(query.job, first, last, is_product=bool(ends))
