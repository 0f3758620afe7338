"""Puts points on an open hierarchy, and says once in a connection what has no effect on them."""

from pg_contraction.engine.geometry import MAX_DISTANCE
from pg_contraction.engine.routing import PointColumns, Points, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import unsaid_opposites
from pg_contraction.shared.remarks import Audience, Remark
from pg_contraction_server import spi
from pg_contraction_server.definition import says_opposites
from pg_contraction_server.table import Table

# By the oids of tables. A LATERAL join would otherwise repeat a warning for each row.
_have_had_points: set[int] = set()
_said: set[tuple[int, str]] = set()


def audience_of(table: Table) -> Audience:
    def tell(remark: Remark) -> None:
        argument = table.oid, remark.message.partition(" ")[0]
        if not remark.recurs or argument not in _said:
            spi.tell(remark)
        if remark.recurs:
            _said.add(argument)

    return Audience(tell)


def locate(
    router: Router,
    table: Table,
    columns: PointColumns,
    job: Job,
    max_distance: float = MAX_DISTANCE,
) -> Points:
    points, stored = router.points(columns, job, audience_of(table), max_distance), router.stored
    if table.oid not in _have_had_points:
        if not (stored.has_opposites or stored.has_lines or says_opposites(table)):
            unsaid_opposites(stored.sections, Audience(spi.tell), job)
        _have_had_points.add(table.oid)
    return points
