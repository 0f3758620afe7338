"""Flat arrays that count against a job's memory limit and are freed with their owner."""

from typing import Any

import cython
from cython.cimports.cpython.buffer import (
    PyBUF_SIMPLE,
    PyBuffer_FillInfo,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.blocks import free_block, grow_block, new_block
from cython.cimports.pg_contraction.engine.job import Job
from cython.cimports.pg_contraction.engine.system import CHECKED


class Buffer:
    """Starts as `size` zero bytes. Growing it moves it, so it must not grow once it is shared."""

    def __init__(self, job: Job, size: cython.longlong = 0) -> None:
        self.job = job
        if size < 0 or not job.charge(size):
            job.fail_allocation()
        self.size = size
        self.data = cython.cast(cython.p_char, new_block(size))
        if self.data == cython.NULL:
            job.fail_allocation()

    def __dealloc__(self) -> None:
        free_block(self.data, self.size)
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
        grown = cython.cast(cython.p_char, grow_block(self.data, self.size, size))
        if grown == cython.NULL:
            self.job.refund(size - self.size)
            return False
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
