"""The hierarchies that this connection has open, each checked against its table at every use."""

from typing import NamedTuple

import plpy

from pg_contraction.engine.routing import Router
from pg_contraction.engine.stored import StoredHierarchy, checked
from pg_contraction.errors import DamagedError, Error
from pg_contraction_server import cache, spi
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Table, Version

MOST_OPEN = 16


class OpenRouter(NamedTuple):
    table: Table
    version: Version
    router: Router


# By the name as given, the least recently used first
_routers: dict[str, OpenRouter] = {}


def router_for(name: str) -> Router:
    known = _routers.pop(name, None)
    if known is None or not _is_current(known):
        known = None  # lets go of the old version before the new one is loaded
        known = _open(name)
        if len(_routers) >= MOST_OPEN:
            del _routers[next(iter(_routers))]
    _routers[name] = known
    return known.router


def close(table_oid: int) -> None:
    for name in [name for name, known in _routers.items() if known.table.oid == table_oid]:
        del _routers[name]


def _is_current(known: OpenRouter) -> bool:
    try:
        return known.table.version() == known.version
    except plpy.SPIError as error:
        # The table is gone, altered or forbidden. Opening it afresh will say which.
        if spi.sqlstate(error).startswith(("42", "3F")):
            return False
        raise


def _open(name: str) -> OpenRouter:
    # The name can change hands between the catalog look-up and the lock that reading takes.
    for _ in range(3):
        table = Table.require(spi.own_schema(), name)
        version = table.version()
        if version.named_oid == version.planned_oid == table.oid:
            return OpenRouter(table, version, Router(load_stored(table, version)))
    raise Error(f'Hierarchy "{name}" was replaced after this query began', "40001")


def load_stored(table: Table, version: Version) -> StoredHierarchy:
    if not version.rows:
        raise Error(
            f'Hierarchy "{table.name}" has no rows that this query can see',
            "55000",
            "It was emptied, or created after the query's snapshot was taken.",
        )
    if not version.header:
        raise DamagedError("its header row is missing")
    entry = cache.Entry(table.oid, version)
    if stored := entry.open():
        return stored
    settings = Settings()
    with entry.turn_to_load():
        if stored := entry.open():
            return stored
        job = settings.job()
        stored = checked(table.read(version.header, job), job)
        entry.publish(stored, settings.cache_size, job)
    return entry.open() or stored
