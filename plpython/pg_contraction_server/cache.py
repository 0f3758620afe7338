"""Checked hierarchies as files that all connections map, so that they share one copy.

The folder is among the server's temporary files: only its account can enter, backups pass it over,
and a restart empties it. An entry's name starts with the oids of its database and table, and is
only ever formed after the caller's own read of that table has succeeded. An entry holds the table's
header, and then the hierarchy with its derived sections and all updates but the open block.
"""

import fcntl
import mmap
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import HEADER_SIZE, Header, StoredHierarchy
from pg_contraction.errors import Error
from pg_contraction_server import spi
from pg_contraction_server.spi import EQUALS
from pg_contraction_server.version import Version

# A backend's working directory is the data directory.
FOLDER = "base/pgsql_tmp/pgsql_tmp_pg_contraction"
MOST_ENTRIES = 1000
LONGEST_WAIT_SECONDS = 120
# A finished entry gets this modification time, so any later write to it shows.
SEAL = 0


class Entry:
    def __init__(self, table_oid: int, version: Version) -> None:
        self.header = version.header
        digest = spi.sha256(b"".join(version.lasting_rows))
        self.prefix = _prefix(table_oid)
        self.path = f"{FOLDER}/{self.prefix}{digest[:32]}"

    def open(self) -> StoredHierarchy | None:
        with suppress(OSError, ValueError, Error), open(self.path, "rb", buffering=0) as file:
            if (
                os.fstat(file.fileno()).st_mtime_ns == SEAL
                and file.read(HEADER_SIZE) == self.header
            ):
                # Updates make private just the pages that they change.
                is_changing = Header(self.header).is_customizable
                access = mmap.ACCESS_COPY if is_changing else mmap.ACCESS_READ
                mapping = mmap.mmap(file.fileno(), 0, access=access)
                stored = StoredHierarchy.over(memoryview(mapping)[HEADER_SIZE:])
                with suppress(OSError):
                    os.utime(file.fileno(), ns=(time.time_ns(), SEAL))
                return stored
        return None

    def publish(self, stored: StoredHierarchy, cache_size: int, job: Job) -> None:
        """Does nothing if the hierarchy does not fit or the folder fails: the cache is optional."""
        draft, size = f"{self.path}.{os.getpid()}", HEADER_SIZE + stored.size(with_derived=True)
        try:
            _make_folder()
            _make_room(self.prefix, cache_size - size)
            if size > cache_size:
                return
            with open(draft, "wb", opener=_private) as file:
                file.write(self.header + stored.header(job, with_derived=True))
                file.writelines(stored.body(job, with_derived=True))
            os.utime(draft, ns=(time.time_ns(), SEAL))
            os.replace(draft, self.path)
        except OSError:
            pass
        finally:
            _remove(draft)

    @contextmanager
    def turn_to_load(self) -> Iterator[None]:
        """Lets one connection load a missing entry while the others wait, not each its own copy."""
        path, descriptor = f"{self.path}.lock", None
        deadline = time.monotonic() + LONGEST_WAIT_SECONDS
        try:
            with suppress(OSError):
                _make_folder()
                descriptor = _private(path, os.O_RDWR | os.O_CREAT)
                while not _try_lock(descriptor) and time.monotonic() < deadline:
                    time.sleep(0.01)
                    spi.check_for_cancel()
            yield
        finally:
            if descriptor is not None:
                _remove(path)
                os.close(descriptor)


def forget(table_oid: int) -> None:
    with suppress(OSError):
        _make_room(_prefix(table_oid), None)


def _prefix(table_oid: int) -> str:
    return f"{_database_oid()}-{table_oid}-"


@cache
def _database_oid() -> int:
    rows = spi.query(
        "SELECT oid::pg_catalog.int8 FROM pg_catalog.pg_database"
        f" WHERE datname {EQUALS} pg_catalog.current_database()"
    )
    return int(rows[0]["oid"])


def _make_room(outdated_prefix: str, room: int | None) -> None:
    """Removes a table's other versions, what dropped tables left, then the longest unopened."""
    kept = []
    for name in _without_orphans(os.listdir(FOLDER)):
        path = f"{FOLDER}/{name}"
        with suppress(OSError):
            status = os.stat(path)
            if "." in name:  # a draft or a lock, which only a killed backend leaves for long
                if time.time() - status.st_ctime > 600:
                    _remove(path)
            elif name.startswith(outdated_prefix):
                _remove(path)
            else:
                kept.append((status.st_atime_ns, status.st_size, path))
    if room is not None and room >= 0:
        for place, (_, size, path) in enumerate(sorted(kept, reverse=True), 1):
            room -= size
            if room < 0 or place >= MOST_ENTRIES:
                _remove(path)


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
            _remove(f"{FOLDER}/{name}")


def _make_folder() -> None:
    os.makedirs(FOLDER, mode=0o700, exist_ok=True)


def _private(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NOFOLLOW, 0o600)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
