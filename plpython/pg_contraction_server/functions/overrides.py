"""pgr_chWith: reads costs and points, checks them, and returns them with the hierarchy's name."""

from pg_contraction.engine.routing import PointColumns, side_code
from pg_contraction.shared.notices import SILENT, NoticeReceiver, idle_argument
from pg_contraction_server.postgres import names, planning, spi
from pg_contraction_server.postgres.replies import Reply
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading import side_queries
from pg_contraction_server.session import overrides as values
from pg_contraction_server.session import registry
from pg_contraction_server.session.overrides import Overrides
from pg_contraction_server.storage.table import HierarchyTable


@planning.one_reply
def make(
    name: str, costs_sql: str, points_sql: str, driving_side: str, is_short_form: bool
) -> Reply:
    """Returns the value of pgr_chWith.

    A short form uses the value at once, so its own question resolves and checks it.
    """
    settings = Settings()
    side = chr(side_code(driving_side, "driving_side"))
    if names.is_value(name):
        overrides = values.of_value(name)
    else:
        # In full, so that the value means the same under any search_path
        overrides = Overrides(
            name if is_short_form else HierarchyTable.require(settings.schema, name).full_name
        )
    if costs_sql:
        overrides = overrides._replace(
            costs=(*overrides.costs, side_queries.changes(settings, costs_sql))
        )
    if points_sql or (overrides.points and side != "b"):
        added = PointColumns(b"", b"", b"", b"", side)
        added = side_queries.points(settings, points_sql, side) if points_sql else added
        overrides = overrides._replace(
            points=overrides.points.then(added) if overrides.points else added
        )
    elif side != "b":
        spi.notify(idle_argument("driving_side", "points")._replace(hint="Pass points_sql too."))
    value = values.encode(overrides, settings.job())
    values.keep(value, overrides)
    if not is_short_form:
        # This finds bad rows where they were given, and the next question finds all in place.
        registry.open_hierarchy(
            overrides.name, overrides, NoticeReceiver(spi.notify) if costs_sql else SILENT
        )
    return {"value": value}
