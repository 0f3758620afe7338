"""The hierarchies that this connection has open, each checked against its table at every use."""

from typing import NamedTuple

import plpy

from pg_contraction.engine.climber import Climber
from pg_contraction.engine.image import Image
from pg_contraction.engine.index import Index
from pg_contraction.errors import DamagedError, Error
from pg_contraction_server import cache, spi
from pg_contraction_server.settings import Settings
from pg_contraction_server.table import Table, Version

MOST_OPEN = 16


class Opened(NamedTuple):
    table: Table
    version: Version
    climber: Climber


# By the name as given, the least recently used first
_opened: dict[str, Opened] = {}


def climber_for(name: str) -> Climber:
    opened = _opened.pop(name, None)
    if opened is None or not _is_current(opened):
        opened = None  # lets go of the old version before the new one is loaded
        opened = _open(name)
        if len(_opened) >= MOST_OPEN:
            del _opened[next(iter(_opened))]
    _opened[name] = opened
    return opened.climber


def close(table_oid: int) -> None:
    for name in [name for name, opened in _opened.items() if opened.table.oid == table_oid]:
        del _opened[name]


def _is_current(opened: Opened) -> bool:
    try:
        return opened.table.version() == opened.version
    except plpy.SPIError as error:
        # The table is gone, altered or forbidden. Opening it afresh will say which.
        if spi.sqlstate(error).startswith(("42", "3F")):
            return False
        raise


def _open(name: str) -> Opened:
    # The name can change hands between the catalog look-up and the lock that reading takes.
    for _ in range(3):
        table = Table.require(spi.own_schema(), name)
        version = table.version()
        if version.named_oid == version.planned_oid == table.oid:
            return Opened(table, version, Climber(Index(load_image(table, version))))
    raise Error(f'Hierarchy "{name}" was replaced after this query began', "40001")


def load_image(table: Table, version: Version) -> Image:
    if not version.rows:
        raise Error(
            f'Hierarchy "{table.name}" has no rows that this query can see',
            "55000",
            "It was emptied, or created after the query's snapshot was taken.",
        )
    if not version.header:
        raise DamagedError("its header row is missing")
    entry = cache.Entry(table.oid, version)
    if image := entry.open():
        return image
    from pg_contraction.engine.validation import checked_image

    settings = Settings()
    with entry.turn_to_load():
        if image := entry.open():
            return image
        job = settings.job()
        image = checked_image(table.read(version.header, job), job)
        entry.publish(image, settings.cache_size, job)
    return entry.open() or image
