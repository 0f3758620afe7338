"""pgr_chLoads and pgr_chEquilibrium."""

import math
import struct
from collections.abc import Sequence

from pg_contraction.engine.loads import CapacityColumns, TripColumns, find_equilibrium, find_loads
from pg_contraction.shared.edge_columns import Field
from pg_contraction.shared.side_columns import CAPACITY_FIELDS, TRIP_FIELDS
from pg_contraction_server.postgres import arrays, planning
from pg_contraction_server.postgres.replies import Reply, Work
from pg_contraction_server.postgres.settings import Settings
from pg_contraction_server.reading.reader import read_whole
from pg_contraction_server.reading.user_query import resolve
from pg_contraction_server.session.queries import SqlQuery


@planning.one_reply
def trips(sql: str) -> Reply:
    return _columns_of(sql, "Trips SQL", TRIP_FIELDS, default=1)


@planning.one_reply
def capacities(sql: str) -> Reply:
    return _columns_of(sql, "Capacities SQL", CAPACITY_FIELDS, default=math.nan)


def _columns_of(sql: str, role: str, fields: Sequence[Field], default: float) -> Reply:
    """Returns the columns of a query one after another, with a default for each missing one."""
    columns = read_whole(Settings(), resolve(sql), role, fields)
    missing = struct.pack("=d", default) * (len(columns[fields[0]]) // 8)
    return {"columns": b"".join(columns.get(field, missing) for field in fields)}


def loads(name: str, starts: bytes, ends: bytes) -> Work:
    """Loads each start with each end. Without `ends`, `starts` is what `trips` has returned."""
    query = SqlQuery(name)
    if ends:
        sides = query.ids(starts, "of starts"), query.ids(ends, "of ends")
        given = TripColumns(*sides, is_product=True)
    else:
        given = _trip_columns(starts)
    yield from map(arrays.pack, query.batches(find_loads(query, given, query.receiver)))


def equilibrium(
    name: str, trips: bytes, capacities: bytes, gap: float, max_iterations: int
) -> Work:
    query = SqlQuery(name)
    query.require_customizable()
    columns = CapacityColumns(*arrays.split(capacities, len(CAPACITY_FIELDS)))
    rows = find_equilibrium(
        query, _trip_columns(trips), columns, gap, max_iterations, query.receiver
    )
    yield from map(arrays.pack, query.batches(rows))


def _trip_columns(columns: bytes) -> TripColumns:
    sources, targets, amounts = arrays.split(columns, len(TRIP_FIELDS))
    return TripColumns(sources, targets, amounts)
