"""The folder of the cache: its files' rights and locks, and its size.

It is among the server's temporary files: only its account can enter, backups pass it over, and a
restart empties it. A file's name starts with the oids of its database and table.
"""

import fcntl
import os
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from functools import cache

from pg_contraction_server.postgres import spi
from pg_contraction_server.postgres.spi import EQUALS

# A backend's working directory is the data directory.
FOLDER = "base/pgsql_tmp/pgsql_tmp_pg_contraction"
MOST_ENTRIES = 1000
LONGEST_WAIT_SECONDS = 120


def prefix_of(table_oid: int) -> str:
    return f"{_database_oid()}-{table_oid}-"


def paths_of(table_oid: int) -> list[str]:
    """Returns the paths of a table's finished files."""
    prefix = prefix_of(table_oid)
    with suppress(OSError):
        names = os.listdir(FOLDER)
        return [f"{FOLDER}/{name}" for name in names if name.startswith(prefix) and "." not in name]
    return []


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Waits for another holder, but not for ever, and not if the folder fails."""
    path, descriptor = f"{FOLDER}/{name}.lock", None
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    try:
        with suppress(OSError):
            _make_folder()
            descriptor = private(path, os.O_RDWR | os.O_CREAT)
            while not _try_lock(descriptor) and time.monotonic() < deadline:
                time.sleep(0.01)
                spi.check_for_cancel()
        yield
    finally:
        if descriptor is not None:
            remove(path)
            os.close(descriptor)


def make_room(size: int, cache_size: int, spared: Container[str], outdated: Container[str]) -> bool:
    """Removes what dropped tables left, and then the longest unopened. False if it is no use."""
    _make_folder()
    room, others = cache_size - size, []
    for name in _without_orphans(os.listdir(FOLDER)):
        path = f"{FOLDER}/{name}"
        with suppress(OSError):
            status = os.stat(path)
            if "." in name:  # a draft or a lock, which only a killed backend leaves for long
                if time.time() - status.st_ctime > 600:
                    remove(path)
            elif path in spared:
                room -= status.st_size
            elif path not in outdated:
                others.append((status.st_atime_ns, status.st_size, path))
    if room < 0:
        return False
    for index, (_, other_size, path) in enumerate(sorted(others, reverse=True), 1):
        room -= other_size
        if room < 0 or index >= MOST_ENTRIES:
            remove(path)
    return True


@cache
def _database_oid() -> int:
    rows = spi.query(
        "SELECT oid::pg_catalog.int8 FROM pg_catalog.pg_database"
        f" WHERE datname {EQUALS} pg_catalog.current_database()"
    )
    return int(rows[0]["oid"])


def _without_orphans(names: list[str]) -> Iterator[str]:
    owners = {name: name.split("-")[:2] for name in names}
    owners = {name: oids for name, oids in owners.items() if all(map(str.isdecimal, oids))}
    rows = spi.query(
        "SELECT d.oid::pg_catalog.text AS database, c.oid::pg_catalog.text AS table"
        " FROM pg_catalog.pg_database AS d LEFT JOIN pg_catalog.pg_class AS c"
        f" ON d.datname {EQUALS} pg_catalog.current_database() AND c.oid {EQUALS} ANY ($1)",
        ("oid[]",),
        [oids[-1] for oids in owners.values()],
    )
    known = {(row["database"], row["table"]) for row in rows}
    here = str(_database_oid())
    for name, oids in owners.items():
        # Another database's tables cannot be seen from here.
        if (oids[0], oids[-1] if oids[0] == here else None) in known:
            yield name
        else:
            remove(f"{FOLDER}/{name}")


def _make_folder() -> None:
    os.makedirs(FOLDER, mode=0o700, exist_ok=True)


def private(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NOFOLLOW, 0o600)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def remove(*paths: str) -> None:
    for path in paths:
        with suppress(OSError):
            os.unlink(path)
