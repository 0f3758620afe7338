"""Checked hierarchies as files that all connections map, so that they share one copy.

An entry stands for some immutable rows of a table. It holds the table's header, and then the
hierarchy with its derived sections and those rows' updates. Its name ends with the time of their
writing and their digest, and is only ever formed after the caller's own read of the table.

Nothing tells us of a commit. So a writer leaves the committed version's entry in place, and whoever
first uses the new version after its commit removes the older ones.
"""

import mmap
import os
import sys
import time
from contextlib import AbstractContextManager, suppress
from functools import cached_property

from pg_contraction import __version__
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import CHANGING, HEADER_SIZE, Header, StoredHierarchy
from pg_contraction.errors import Error
from pg_contraction_server.postgres import spi
from pg_contraction_server.storage import cache_folder, parts, transactions
from pg_contraction_server.storage.cache_folder import FOLDER, remove
from pg_contraction_server.storage.table import HierarchyTable
from pg_contraction_server.storage.version import IDENTITY_BYTES, beginnings, part_of

# A finished entry gets this modification time, so any later write to it shows.
SEAL = 0


class Entry:
    def __init__(self, table: HierarchyTable, rows: list[bytes]) -> None:
        self.table = table
        self.rows = rows
        self._header = b"".join(row[IDENTITY_BYTES:] for row in rows)
        self._digest = spi.sha256(b"".join([__version__.encode(), *rows]))[:32]

    def path(self) -> str | None:
        """Returns the path of its file, if that exists."""
        paths = cache_folder.paths_of(self.table.oid)
        return next((path for path in paths if path.endswith(self._digest)), None)

    def open(self) -> StoredHierarchy | None:
        if (path := self.path()) is None:
            return None
        with suppress(OSError, ValueError, Error), open(path, "rb", buffering=0) as file:
            status = os.fstat(file.fileno())
            if status.st_mtime_ns == SEAL and file.read(HEADER_SIZE) == self._header:
                stored = _mapped(file.fileno())
                with suppress(OSError):
                    os.utime(file.fileno(), ns=(time.time_ns(), SEAL))
                if self._is_committed:
                    remove(*self._outdated(path))
                return stored
        return None

    def publish(self, stored: StoredHierarchy, cache_size: int, job: Job) -> None:
        """Does nothing if the hierarchy does not fit or the folder fails: the cache is optional."""
        path, size = self._new_path(), HEADER_SIZE + stored.size(with_derived=True)
        draft = f"{path}.{os.getpid()}"
        outdated = self._outdated(path)  # they serve others until this one is written
        try:
            if cache_folder.make_room(size, cache_size, self._spared(), outdated):
                with open(draft, "wb", opener=cache_folder.private) as file:
                    file.write(self._header + stored.header(job, with_derived=True))
                    file.writelines(stored.body(job, with_derived=True))
                os.utime(draft, ns=(time.time_ns(), SEAL))
                os.replace(draft, path)
        except OSError:
            pass
        finally:
            remove(draft, *outdated)

    def share(self, other: "Entry") -> None:
        """Takes the file of other rows that give the same hierarchy."""
        if source := other.path():
            path = self._new_path()
            with suppress(OSError):
                os.link(source, path)
            remove(*self._outdated(path))

    def load_lock(self) -> AbstractContextManager[None]:
        """Lets one connection load a missing entry while the others wait, not each its own copy."""
        return cache_folder.locked(cache_folder.prefix_of(self.table.oid) + self._digest)

    @cached_property
    def _is_committed(self) -> bool:
        return transactions.are_committed(self.table.oid, self.rows)

    def _new_path(self) -> str:
        written = parts.time_of_writing(self.table, part_of(self.rows[-1]))
        return f"{FOLDER}/{cache_folder.prefix_of(self.table.oid)}{written}-{self._digest}"

    def _outdated(self, path: str) -> set[str]:
        others = set(cache_folder.paths_of(self.table.oid)) - {path}
        if not self._is_committed:
            return others - self._spared()
        # A newer one may be another writer's, or be hidden from our snapshot.
        return {other for other in others if _time_in(other) <= _time_in(path)}

    def _spared(self) -> set[str]:
        """Returns the paths that others need for as long as these rows are not committed."""
        if self._is_committed:
            return set()
        committed = beginnings(transactions.committed_rows(self.table.oid) or [])
        return {path for rows in committed if (path := Entry(self.table, rows).path())}


def discard_changes(stored: StoredHierarchy) -> bool:
    """Makes a mapped hierarchy show its file again, if it can. Only Linux promises that."""
    owners = [stored.sections[name].obj for name in CHANGING if len(stored.sections.get(name, b""))]
    mappings = [owner for owner in owners if isinstance(owner, mmap.mmap)]
    if sys.platform != "linux" or len(mappings) < len(owners):
        return False
    for mapping in mappings:
        mapping.madvise(mmap.MADV_DONTNEED)
    return True


def forget(table_oid: int) -> None:
    remove(*cache_folder.paths_of(table_oid))


def _time_in(path: str) -> int:
    """Releases before 0.3.0 put none into a name."""
    written = os.path.basename(path).split("-")[2:-1]
    return int(written[0]) if written else 0


def _mapped(descriptor: int) -> StoredHierarchy:
    """Maps a cache file.

    An update makes private just the pages that it changes. Under strict overcommit the kernel
    charges for all that might become so, and therefore only the costs are mapped for writing.
    """
    whole = memoryview(mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ))[HEADER_SIZE:]
    stored = StoredHierarchy.over(whole)
    for name, index in Header(whole).indices(whole).items():
        if stored.is_customizable and name in CHANGING and index.start < index.stop:
            page, skipped = divmod(HEADER_SIZE + index.start, mmap.ALLOCATIONGRANULARITY)
            size, offset = skipped + index.stop - index.start, page * mmap.ALLOCATIONGRANULARITY
            mapping = mmap.mmap(descriptor, size, access=mmap.ACCESS_COPY, offset=offset)
            stored.sections[name] = memoryview(mapping)[skipped:]
    return stored
