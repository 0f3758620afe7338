"""Puts points on an open hierarchy, and says once in a connection what has no effect on them."""

from pg_contraction.engine.routing import PointColumns, Points, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import warn_if_unpaired
from pg_contraction.shared.notices import Notice, NoticeReceiver
from pg_contraction_server.postgres import spatial_ref_sys, spi
from pg_contraction_server.storage.definition import says_opposites
from pg_contraction_server.storage.table import HierarchyTable

# By the oids of tables. A LATERAL join would otherwise repeat a warning for each row.
_have_had_points: set[int] = set()
_said: set[tuple[int, str]] = set()


class PointNoticeReceiver(NoticeReceiver):
    """Hears of an argument once for each hierarchy."""

    def __init__(self, table: HierarchyTable) -> None:
        super().__init__(self._notify_once)
        self._oid = table.oid

    def definition_of(self, srid: int) -> str:
        return spatial_ref_sys.definition_of(srid)

    def _notify_once(self, notice: Notice) -> None:
        argument = self._oid, notice.message.partition(" ")[0]
        if not notice.is_about_argument or argument not in _said:
            spi.notify(notice)
        if notice.is_about_argument:
            _said.add(argument)


def locate(router: Router, table: HierarchyTable, columns: PointColumns, job: Job) -> Points:
    points = router.locate_points(columns, job, PointNoticeReceiver(table))
    if table.oid not in _have_had_points:
        receiver = NoticeReceiver(spi.notify)
        warn_if_unpaired(router.stored.sections, lambda: says_opposites(table), receiver, job)
        _have_had_points.add(table.oid)
    return points
