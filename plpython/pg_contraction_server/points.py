"""Puts points on an open hierarchy, and says once in a connection what has no effect on them."""

from pg_contraction.engine.routing import PointColumns, Points, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import unsaid_opposites
from pg_contraction.shared.remarks import Audience, Remark
from pg_contraction_server import spi
from pg_contraction_server.definition import says_opposites
from pg_contraction_server.table import Table

# Oids of tables. A LATERAL join would otherwise repeat a warning for each row.
_have_had_points: set[int] = set()
_have_had_idle_sides: set[int] = set()


def locate(router: Router, table: Table, columns: PointColumns, job: Job) -> Points:
    def tell_once(remark: Remark) -> None:
        if table.oid not in _have_had_idle_sides:
            _have_had_idle_sides.add(table.oid)
            spi.tell(remark)

    points = router.points(columns, job, Audience(tell_once))
    if table.oid not in _have_had_points:
        if not router.stored.has_opposites and not says_opposites(table):
            unsaid_opposites(router.stored.sections, Audience(spi.tell), job)
        _have_had_points.add(table.oid)
    return points
