"""pgr_chWith: reads costs and points, checks them, and returns them with the hierarchy's name."""

from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.shared.notices import SILENT, Notice, NoticeReceiver
from pg_contraction_server import asking, planning, routers, side_queries, spi
from pg_contraction_server import extras as values
from pg_contraction_server.extras import Extras
from pg_contraction_server.replies import Reply
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import HierarchyTable


@planning.one_reply
def make(
    name: str, costs_sql: str, points_sql: str, driving_side: str, is_short_form: bool
) -> Reply:
    """A short form uses the value at once, so its own question resolves and checks it."""
    settings = Settings()
    side = chr(side_code(driving_side, "driving_side"))
    if values.is_value(name):
        extras = asking.read_value(name)
    else:
        # In full, so that the value means the same under any search_path
        extras = Extras(
            name if is_short_form else HierarchyTable.require(settings.schema, name).full_name
        )
    if costs_sql:
        extras = extras._replace(costs=(*extras.costs, side_queries.changes(settings, costs_sql)))
    if points_sql or (extras.points and side != "b"):
        added = PointColumns(b"", b"", b"", b"", side)
        added = side_queries.points(settings, points_sql, side) if points_sql else added
        extras = extras._replace(points=extras.points.then(added) if extras.points else added)
    elif side != "b":
        spi.notify(Notice("driving_side has no effect without points", hint="Pass points_sql too."))
    value = values.encode(extras, settings.job())
    asking.keep(value, extras)
    if not is_short_form:
        # This finds bad rows where they were given, and the next question finds all in place.
        routers.open_hierarchy(
            extras.name, extras, NoticeReceiver(spi.notify) if costs_sql else SILENT
        )
    return {"value": value}
