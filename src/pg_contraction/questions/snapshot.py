"""Copies of a customizable hierarchy's costs that share every page which they do not change."""

import ctypes
import mmap
import os
import tempfile
import weakref
from typing import BinaryIO

from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import CHANGING, StoredHierarchy
from pg_contraction.errors import LimitError

# Python's own mmap would keep a file open for each copy, and a process may open only so many.
_libc = ctypes.CDLL(None)
_libc.mmap.restype = ctypes.c_void_p
_libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
_libc.munmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t]
_MAP_FAILED = ctypes.c_void_p(-1).value


class Snapshot:
    """The costs as they are now, in a file without a name that is never written again."""

    def __init__(self, stored: StoredHierarchy, job: Job) -> None:
        self._stored = stored
        sections = {name: stored.sections[name] for name in CHANGING if name in stored.sections}
        job.check_room(sum(map(len, sections.values())))
        self._file = _nameless_file()
        weakref.finalize(self, self._file.close)
        self._indices = {}
        for name, section in sections.items():
            self._indices[name] = slice(self._file.tell(), self._file.tell() + len(section))
            self._file.writelines([section, bytes(8 - len(section) % 8)])
        self._file.flush()

    def copy(self) -> StoredHierarchy:
        size, rights = self._file.tell(), mmap.PROT_READ | mmap.PROT_WRITE
        address = _libc.mmap(None, size, rights, mmap.MAP_PRIVATE, self._file.fileno(), 0)
        if address == _MAP_FAILED:
            raise LimitError("Out of memory while copying the costs", "53200")
        # Every view keeps this alive. At exit another thread might still be reading it.
        content = (ctypes.c_char * size).from_address(address)
        weakref.finalize(content, _libc.munmap, address, size).atexit = False
        whole = memoryview(content).cast("B")
        return self._stored.replacing({name: whole[index] for name, index in self._indices.items()})


def _nameless_file() -> BinaryIO:
    if hasattr(os, "memfd_create"):
        return open(os.memfd_create("pg_contraction"), "w+b")
    return tempfile.TemporaryFile()
