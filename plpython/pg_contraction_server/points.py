"""Puts points on an open hierarchy, and says once in a connection what has no effect on them."""

from pg_contraction.engine.routing import PointColumns, Points, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import unsaid_opposites
from pg_contraction.shared.remarks import Audience, Remark
from pg_contraction_server import spatial_ref_sys, spi
from pg_contraction_server.definition import says_opposites
from pg_contraction_server.table import Table

# By the oids of tables. A LATERAL join would otherwise repeat a warning for each row.
_have_had_points: set[int] = set()
_said: set[tuple[int, str]] = set()


class PointsAudience(Audience):
    """Hears of an argument once for each hierarchy."""

    def __init__(self, table: Table) -> None:
        super().__init__(self._tell_once)
        self._oid = table.oid

    def definition_of(self, srid: int) -> str:
        return spatial_ref_sys.definition_of(srid)

    def _tell_once(self, remark: Remark) -> None:
        argument = self._oid, remark.message.partition(" ")[0]
        if not remark.recurs or argument not in _said:
            spi.tell(remark)
        if remark.recurs:
            _said.add(argument)


def locate(
    router: Router,
    table: Table,
    columns: PointColumns,
    job: Job,
    max_distance: float | None = None,
) -> Points:
    points, stored = router.points(columns, job, PointsAudience(table), max_distance), router.stored
    if table.oid not in _have_had_points:
        if not (stored.has_opposites or stored.has_lines or says_opposites(table)):
            unsaid_opposites(stored.sections, Audience(spi.tell), job)
        _have_had_points.add(table.oid)
    return points
