"""Flat arrays that count against a job's memory limit and are freed with their owner."""

import sys
from typing import Any

import cython
from cython.cimports.cpython.buffer import (
    PyBUF_SIMPLE,
    PyBuffer_FillInfo,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.system import _SC_PAGESIZE, CHECKED, madvise
from cython.cimports.posix.unistd import sysconf

HUGE_PAGES = cython.declare(cython.int, 14 if sys.platform == "linux" else 0)  # MADV_HUGEPAGE


def prefer_huge_pages(block: cython.p_void, size: cython.longlong) -> cython.void:
    """Graph work jumps about in memory, and small pages make each jump a miss in the TLB too."""
    if HUGE_PAGES and size >= 4 << 20:
        into_page = cython.cast(cython.size_t, block) % sysconf(_SC_PAGESIZE)
        madvise(cython.cast(cython.p_char, block) - into_page, size + into_page, HUGE_PAGES)


class Buffer:
    """Starts as `size` zero bytes. Growing it moves it, so it must not grow once it is shared."""

    def __init__(self, job: Job, size: cython.longlong = 0) -> None:
        self.job = job
        if size < 0 or not job.charge(size):
            job.fail_allocation()
        self.size = size
        self.data = cython.cast(cython.p_char, calloc(max(size, 1), 1))
        if self.data == cython.NULL:
            job.fail_allocation()
        prefer_huge_pages(self.data, size)

    def __dealloc__(self) -> None:
        free(self.data)
        if self.job is not None:
            self.job.refund(self.size)

    def __getbuffer__(self, view: cython.pointer[cython.Py_buffer], flags: cython.int) -> None:
        PyBuffer_FillInfo(view, self, self.data, self.size, False, flags)

    def try_reserve(self, size: cython.longlong) -> cython.bint:
        """Grows to at least `size` bytes. Any thread may call this on a buffer of its own."""
        if size <= self.size:
            return True
        # A checked build leaves no slack in small buffers, so that an overrun cannot hide in it.
        if not (CHECKED and size < 4096):
            size = max(size, self.size + self.size // 2 + 256)
        if not self.job.charge(size - self.size):
            return False
        grown = cython.cast(cython.p_char, realloc(self.data, size))
        if grown == cython.NULL:
            self.job.refund(size - self.size)
            return False
        prefer_huge_pages(grown, size)
        self.data = grown
        self.size = size
        return True

    def reserve(self, size: cython.longlong) -> cython.int:
        if size > self.size and not self.try_reserve(size):
            self.job.fail_allocation()
        return 0

    def clear(self, size: cython.longlong) -> cython.int:
        """Makes it at least `size` bytes, and that many zero."""
        self.reserve(size)
        for megabyte in range((size >> 20) + 1):
            memset(self.data + (megabyte << 20), 0, min(size - (megabyte << 20), 1 << 20))
            self.job.tick(1 << 12)
        return 0


def zeroed_bytes(job: Job, size: int) -> memoryview:
    buffer: Any = Buffer(job, size)
    return memoryview(buffer)


class View:
    """Another object's contiguous bytes, read as `count` items in the machine's byte order."""

    def __init__(self, source: Any, item_size: cython.int) -> None:
        self.borrowed: Any
        PyObject_GetBuffer(source, cython.address(self.borrowed), PyBUF_SIMPLE)
        self.data = cython.cast(cython.p_char, self.borrowed.buf)
        self.count = self.borrowed.len // item_size
        misaligned = cython.cast(cython.size_t, self.data) % min(item_size, 8) != 0
        if self.borrowed.len % item_size or (misaligned and self.count):
            raise ValueError(f"expected whole, aligned items of {item_size} bytes")

    def __dealloc__(self) -> None:
        PyBuffer_Release(cython.address(self.borrowed))


class Kernel:
    """A piece of a job that owns arrays of fixed size, each zeroed at first."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.buffers: list[Buffer] = []

    def allocate(self, count: cython.longlong, item_size: cython.longlong) -> cython.p_void:
        buffer = Buffer(self.job, count * item_size)
        self.buffers.append(buffer)
        return buffer.data

    def ints(self, count: cython.longlong) -> cython.p_int:
        return cython.cast(cython.p_int, self.allocate(count, cython.sizeof(cython.int)))

    def filled_ints(self, count: cython.longlong, value: cython.int) -> cython.p_int:
        values = self.ints(count)
        for index in range(count):
            values[index] = value
            if index & 0xFFFF == 0:
                self.job.tick(0xFFFF)
        return values
